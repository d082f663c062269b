// Evaluates a saved wecfit model, format version 1. "Files and formats" describes the keys.
function wecfitPredict(model, values) {
  const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
  const squaredLength = (vector, matrix) =>
    matrix[0].reduce((sum, _, j) => sum + dot(vector, matrix.map((row) => row[j])) ** 2, 0);

  function excludes({ inputs, low, high, pairs, whitening, limit }) {
    const x = inputs.map((name) => values[name]);
    const span = x.map((_, j) => high[j] - low[j]);
    if (x.some((v, j) => v < low[j] - 1e-9 * span[j] || v > high[j] + 1e-9 * span[j])) return true;
    const mapped = x.map((v, j) => (2 * (v - low[j])) / (span[j] || 1) - 1);
    const products = pairs ? mapped.flatMap((a, j) => mapped.slice(j + 1).map((b) => a * b)) : [];
    return squaredLength([1, ...mapped, ...products], whitening) > limit;
  }

  const terms = model.terms.map(({ powers }) =>
    Object.entries(powers).reduce((product, [name, power]) => product * values[name] ** power, 1),
  );
  const { scale, slopes, low, high } = model.scatter;
  const scatter = scale * Math.exp(Math.min(Math.max(dot(terms, slopes), low), high) / 2);
  const prediction = dot(terms, model.coefficients);
  const half = model.multiplier * Math.sqrt(scatter ** 2 + squaredLength(terms, model.covariance_root));
  return {
    prediction,
    lower: prediction - half,
    upper: prediction + half,
    extrapolated: model.domains.some(excludes),
  };
}
