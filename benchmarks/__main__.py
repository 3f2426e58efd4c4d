"""Every benchmark, against the peers that are installed: python -m benchmarks"""

from importlib import import_module

NAMES = """
    exact algebraic checking bounds noise risk solvers pictures regression groups operators shapes entries
    etfs packings lower_bounds families sweep sage_catalogue
"""

for name in NAMES.split():
    print(f"\n== benchmarks.{name}", flush=True)
    import_module(f"benchmarks.{name}").main()
