"""Karva chromosomes with random numerical constants, and the operators that vary them.

A gene is a tuple: a head of functions and terminals, a tail of terminals, a domain (Dc) as long as
the tail, and ten constants. Each ``?`` that is read takes the constant that the next entry of the
domain points to. A chromosome is a tuple of genes.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import Any

import numpy as np

from wecfit.learning.gep.expressions import FUNCTIONS, Tree

Gene = tuple[Any, ...]
Chromosome = tuple[Gene, ...]
CONSTANTS_PER_GENE = 10
# Mutation is per position; the others are per chromosome. These are near Ferreira's own.
RATES = {
    "mutation": 0.05,
    "inversion": 0.1,
    "is_transposition": 0.1,
    "ris_transposition": 0.1,
    "gene_transposition": 0.1,
    "one_point_recombination": 0.3,
    "two_point_recombination": 0.3,
    "gene_recombination": 0.1,
}
_ARITY = {name: function.compute.nin for name, function in FUNCTIONS.items()}


class Genome:
    """The shape of the chromosomes, with the random numbers that make and vary them."""

    def __init__(
        self,
        inputs: int,
        functions: Sequence[str],
        genes: int,
        head: int,
        constants: tuple[float, float] | None,
        seed: int,
    ) -> None:
        self.genes, self.head = genes, head
        self.tail = head * (max(_ARITY[name] for name in functions) - 1) + 1
        self.length = head + self.tail + (self.tail + CONSTANTS_PER_GENE if constants else 0)
        terminals: list[Any] = [*range(inputs), *(["?"] if constants else [])]
        # What each position can hold. A head's symbol is a function half the time.
        kinds: list[list[Any]] = [
            list(functions) * len(terminals) + terminals * len(functions),
            terminals,
        ]
        widths = [head, self.tail]
        if constants:
            kinds += [list(range(CONSTANTS_PER_GENE)), _constants(*constants)]
            widths += [self.tail, CONSTANTS_PER_GENE]
        counts = [len(kind) for kind in kinds]
        self._symbols = np.array([symbol for kind in kinds for symbol in kind], dtype=object)
        self._count = np.repeat(counts, widths)
        self._first = np.repeat(np.cumsum(counts) - counts, widths)
        self.random = Random(seed)
        self._bulk = np.random.RandomState(seed % 2**32)  # NumPy has frozen its sequence.

    def new_gene(self) -> Gene:
        """Draw a gene."""
        offsets = (self._bulk.random_sample(self.length) * self._count).astype(int)
        return tuple(self._symbols[self._first + offsets])

    def express(self, gene: Gene) -> Tree:
        """Read a gene breadth first into its tree. What follows the tree is not expressed."""
        if gene[0] not in _ARITY and gene[0] != "?":
            return gene[:1]
        nodes: list[Any] = []
        needed, domain = 1, self.head + self.tail
        for symbol in gene:
            if type(symbol) is int:
                nodes.append((symbol,))
            elif symbol == "?":
                nodes.append(gene[gene[domain] - CONSTANTS_PER_GENE])
                domain += 1
            else:
                nodes.append(symbol)
                needed += _ARITY[symbol]
            if len(nodes) == needed:
                break
        # Read backwards, each function's arguments are the last nodes not yet taken.
        for k in range(needed - 1, -1, -1):
            if type(name := nodes[k]) is str:
                nodes[k] = (
                    (name, nodes.pop(-2), nodes.pop()) if _ARITY[name] == 2 else (name, nodes.pop())
                )
        return nodes[0]

    def vary(self, population: list[Chromosome], rates: Mapping[str, float]) -> None:
        """Apply every operator at its rate, in place."""
        n = len(population)
        self._mutate(population, rates["mutation"])
        for name in ("inversion", "is_transposition", "ris_transposition"):
            for k in self._hits(n, rates[name]):
                g = self._below(self.genes)
                head = getattr(self, f"_{name}")(population[k], population[k][g][: self.head])
                gene = head[: self.head] + population[k][g][self.head :]
                population[k] = _put(population[k], g, gene)
        for k in self._hits(n, rates["gene_transposition"]):
            old, g = population[k], self._below(self.genes)
            population[k] = (old[g], *old[:g], *old[g + 1 :])
        for name in ("one_point_recombination", "two_point_recombination", "gene_recombination"):
            for k in self._hits(n if n > 1 else 0, rates[name]):
                mate = (k + 1 + self._below(n - 1)) % n
                pair = self._exchange(population[k], population[mate], *self._span(name))
                population[k], population[mate] = pair

    def _mutate(self, population: list[Chromosome], rate: float) -> None:
        """Redraw each position with this probability. Most of a run's variation is spent here."""
        draws = self._bulk.random_sample(len(population) * self.genes * self.length)
        hits = np.flatnonzero(draws < rate)
        numbers, places = np.divmod(hits, self.length)
        # A draw that is below the rate is still uniform there, and so picks the new symbol too.
        picks = self._first[places] + (draws[hits] / (rate or 1) * self._count[places]).astype(int)
        changed: dict[int, list[Any]] = {}
        last, gene = -1, []
        for number, place, symbol in zip(
            numbers.tolist(), places.tolist(), self._symbols[picks], strict=True
        ):
            if number != last:
                k, g = divmod(last := number, self.genes)
                if k not in changed:
                    changed[k] = list(population[k])
                gene = changed[k][g] = list(changed[k][g])
            gene[place] = symbol
        for k, genes in changed.items():
            population[k] = tuple(map(tuple, genes))

    def _inversion(self, chromosome: Chromosome, head: Gene) -> Gene:
        """Reverse a stretch of the head."""
        a, b = sorted((self._below(self.head), self._below(self.head)))
        return head[:a] + head[a : b + 1][::-1] + head[b + 1 :]

    def _is_transposition(self, chromosome: Chromosome, head: Gene) -> Gene:
        """Copy up to three symbols from anywhere into the head, behind its root."""
        source = chromosome[self._below(self.genes)][: self.head + self.tail]
        start, place = self._below(len(source)), 1 + self._below(max(self.head - 1, 1))
        return head[:place] + source[start : start + 1 + self._below(3)] + head[place:]

    def _ris_transposition(self, chromosome: Chromosome, head: Gene) -> Gene:
        """Copy up to three symbols that begin with a function to the root."""
        for start in range(self._below(self.head), self.head):
            if head[start] in _ARITY:
                return head[start : start + 1 + self._below(3)] + head
        return head

    def _span(self, name: str) -> tuple[int, int]:
        total = self.genes * self.length
        if name == "gene_recombination":
            start = self._below(self.genes) * self.length
            return start, start + self.length
        cuts = (
            self._below(total),
            total if name == "one_point_recombination" else self._below(total),
        )
        return min(cuts), max(cuts)

    def _exchange(
        self, first: Chromosome, second: Chromosome, start: int, stop: int
    ) -> tuple[Chromosome, Chromosome]:
        one, two = list(first), list(second)
        for g in range(start // self.length, -(-stop // self.length)):
            a, b = max(start - g * self.length, 0), stop - g * self.length
            one[g] = first[g][:a] + second[g][a:b] + first[g][b:]
            two[g] = second[g][:a] + first[g][a:b] + second[g][b:]
        return tuple(one), tuple(two)

    def _hits(self, count: int, rate: float) -> Iterator[int]:
        """Yield each of ``count`` places with probability ``rate``, by drawing the gaps."""
        if rate <= 0:
            return
        scale, place = 1 / math.log1p(-rate) if rate < 1 else 0.0, -1
        while (place := place + 1 + int(math.log(1 - self.random.random()) * scale)) < count:
            yield place

    def _below(self, limit: int) -> int:
        # random() is the one method whose sequence Python promises to keep.
        return int(self.random.random() * limit)


def _constants(low: float, high: float) -> list[float]:
    """Return an even grid over the range, short to write and without zero."""
    grid = (low + (high - low) * k / 2000 for k in range(2001))
    return [float(f"{value:.3g}") for value in grid if abs(value) > 1e-9 * abs(high - low)] or [0.0]


def _put(items: tuple[Any, ...], place: int, item: Any) -> tuple[Any, ...]:
    return (*items[:place], item, *items[place + 1 :])
