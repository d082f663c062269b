"""Karva chromosomes with random numerical constants, and the operators that vary them.

A gene is a tuple: a head of functions and terminals, a tail of terminals, a domain (Dc) as long as
the tail, and ten constants. Each ``?`` that is read takes the constant that the next entry of the
domain points to. A chromosome is a tuple of genes.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import Any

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
        self.genes, self.head, self.constants = genes, head, constants
        self.tail = head * (max(_ARITY[name] for name in functions) - 1) + 1
        self.length = head + self.tail + (self.tail + CONSTANTS_PER_GENE if constants else 0)
        self.functions = list(functions)
        self.terminals: list[int | str] = [*range(inputs), *(["?"] if constants else [])]
        self.random = Random(seed)

    def new_gene(self) -> Gene:
        """Draw a gene."""
        return tuple(map(self._draw, range(self.length)))

    def express(self, gene: Gene) -> Tree:
        """Read a gene breadth first into its tree. What follows the tree is not expressed."""
        nodes: list[Any] = []
        needed, domain = 1, self.head + self.tail
        while len(nodes) < needed:
            symbol = gene[len(nodes)]
            if symbol in _ARITY:
                nodes.append([symbol, needed, needed + _ARITY[symbol]])
                needed += _ARITY[symbol]
            elif symbol == "?":
                nodes.append(gene[gene[domain] - CONSTANTS_PER_GENE])
                domain += 1
            else:
                nodes.append((symbol,))
        for k in range(needed - 1, -1, -1):
            if type(node := nodes[k]) is list:
                nodes[k] = (node[0], *nodes[node[1] : node[2]])
        return nodes[0]

    def vary(self, population: list[Chromosome], rates: Mapping[str, float]) -> None:
        """Apply every operator at its rate, in place."""
        n = len(population)
        for position in self._hits(n * self.genes * self.length, rates["mutation"]):
            k, place = divmod(position, self.genes * self.length)
            g, place = divmod(place, self.length)
            gene = population[k][g]
            population[k] = _put(population[k], g, _put(gene, place, self._draw(place)))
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

    def _draw(self, place: int) -> Any:
        if place < self.head and self.random.random() < 0.5:
            return self.functions[self._below(len(self.functions))]
        if place < self.head + self.tail or not self.constants:
            return self.terminals[self._below(len(self.terminals))]
        if place < self.head + 2 * self.tail:
            return self._below(CONSTANTS_PER_GENE)
        return float(f"{self.random.uniform(*self.constants):.3g}")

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


def _put(items: tuple[Any, ...], place: int, item: Any) -> tuple[Any, ...]:
    return (*items[:place], item, *items[place + 1 :])
