"""Tidying a tree into a sum of products, with constants folded and like terms gathered."""

from collections import Counter

import numpy as np

from wecfit.learning.gep.expressions import FUNCTIONS, Tree

# A product is (factor, power) pairs in a fixed order, and a sum maps products to coefficients.
Product = tuple[tuple[Tree, int], ...]
Sum = dict[Product, float]


def as_sum(tree: Tree) -> Sum:
    """Gather a tree's terms. Products of sums are not expanded."""
    if type(tree) is float:
        return {(): tree} if tree else {}
    if len(tree) == 1:
        return {((tree, 1),): 1.0}
    name, parts = tree[0], [as_sum(part) for part in tree[1:]]
    if name in ("+", "-"):
        return combine(parts, [1, 1 if name == "+" else -1])
    if name == "*" or (name == "/" and parts[1]):
        return _product(parts[0], parts[1], 1 if name == "*" else -1)
    operands = [as_tree(part) for part in parts]
    if all(type(operand) is float for operand in operands):
        with np.errstate(all="ignore"):
            if np.isfinite(value := FUNCTIONS[name].compute(*operands)):
                return as_sum(float(value))
    return {(((name, *operands), 1),): 1.0}


def combine(sums: list[Sum], weights: list[float]) -> Sum:
    """Add sums with weights."""
    total: Sum = {}
    for terms, weight in zip(sums, weights, strict=True):
        for product, coefficient in terms.items():
            total[product] = total.get(product, 0.0) + float(weight) * coefficient
    return {product: coefficient for product, coefficient in total.items() if coefficient}


def as_tree(terms: Sum) -> Tree:
    """Write a sum as a tree: positive terms first, and the constant last."""
    tree: Tree = None
    for product in sorted(terms, key=lambda p: (not p, terms[p] < 0, repr(p))):
        coefficient = terms[product]
        if tree is None:
            tree = _term(coefficient, product)
        else:
            tree = ("+" if coefficient > 0 else "-", tree, _term(abs(coefficient), product))
    return 0.0 if tree is None else tree


def _product(first: Sum, second: Sum, sign: int) -> Sum:
    if not first or not second:
        return {}
    if set(second) == {()}:
        return combine([first], [second[()] if sign > 0 else 1 / second[()]])
    if set(first) == {()} and sign > 0:
        return combine([second], [first[()]])
    (a, x), (b, y) = (
        next(iter(terms.items())) if len(terms) == 1 else (((as_tree(terms), 1),), 1.0)
        for terms in (first, second)
    )
    powers = Counter(dict(a))
    powers.update({factor: sign * power for factor, power in b})
    factors = sorted(
        (pair for pair in powers.items() if pair[1]), key=lambda p: (len(p[0]), repr(p))
    )
    return {tuple(factors): x * y if sign > 0 else x / y}


def _term(coefficient: float, product: Product) -> Tree:
    tree: Tree = coefficient
    for factor, power in sorted(product, key=lambda pair: pair[1] < 0):
        raised = factor if abs(power) == 1 else ("^", factor, float(abs(power)))
        tree = raised if power > 0 and tree == 1.0 else ("*" if power > 0 else "/", tree, raised)
    return tree
