"""How fast and how accurate the NumPy forms are. `dpsubmod-verify bench` runs these measurements."""

from dpsubmod_verify.bench.report import Report, stored_report
from dpsubmod_verify.bench.suite import run_benchmarks
from dpsubmod_verify.bench.sweep import run_sweep

__all__ = ["Report", "run_benchmarks", "run_sweep", "stored_report"]
