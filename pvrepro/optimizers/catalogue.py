"""The book's algorithms, by name. Importing this compiles nothing and does not load numba."""

from importlib import import_module

from pvrepro._checks import require_choice
from pvrepro.optimizers.algorithm import Algorithm

# name: (the label in tables and figures, the module that defines NAME)
_ENTRIES = {
    "psfs": ("pSFS", "sfs"),
    "sfs": ("SFS", "sfs"),
    "clpso": ("CLPSO", "clpso"),
    "blpso": ("BLPSO", "clpso"),
    "abc": ("ABC", "bee_colony"),
    "gotlbo": ("GOTLBO", "tlbo"),
    "tlabc": ("TLABC", "tlabc"),
    "ijaya": ("IJAYA", "ijaya"),
    "lhssa": ("LHSSA", "lhssa"),
    "ssa": ("SSA", "ssa"),
    "pso": ("PSO", "pso"),
    "ffa": ("FFA", "firefly"),
    "gwo": ("GWO", "gwo"),
    "da": ("DA", "dragonfly"),
    "mgssa": ("MGSSA", "mgssa"),
    "psotac": ("PSOTAC", "pso"),
    "psom": ("PSOM", "pso"),
    "psoi": ("PSOI", "pso"),
    "psogwo": ("PSOGWO", "psogwo"),
    "hpsogwo": ("HPSOGWO", "psogwo"),
    "empa": ("EMPA", "mpa"),
    "mpa": ("MPA", "mpa"),
    "hclpso": ("HCLPSO", "hclpso"),
    "jaya": ("JAYA", "jaya"),
    "pgjaya": ("PGJAYA", "pgjaya"),
    "mlbsa": ("MLBSA", "mlbsa"),
    "debbo": ("DE/BBO", "debbo"),
    "cmmdebbo": ("CMM-DE/BBO", "debbo"),
    "de": ("DE", "de"),
    "lshade": ("L-SHADE", "lshade"),
}
LABELS = {name: label for name, (label, _) in _ENTRIES.items()}


def load_algorithm(name: str) -> Algorithm:
    """Return the algorithm of that name."""
    _, module = _ENTRIES[require_choice("algorithm", name, _ENTRIES)]
    return getattr(import_module(f"pvrepro.optimizers.{module}"), name.upper())
