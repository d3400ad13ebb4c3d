"""Tolerance intervals for data of unknown distribution.

Start with `tolerance_interval`. `compare` puts the methods side by side, and `coverage_study`
measures how often each keeps its claim.
"""

from . import datasets
from ._cmake import get_cmake_dir
from ._compare import Comparison, compare
from ._core import __version__
from ._errors import CalibrationError, CoverageWarning, SampleTooSmallError
from ._fit import tolerance_interval
from ._methods import BqrAl, ExtAl, Gibbs, HansonKoopmans, Lognormal, Normal, Wilks, YoungMathew
from ._planning import achieved_confidence, achieved_content, sample_size
from ._posterior import JointPosterior, Posterior, gibbs_posterior
from ._priors import NormalPrior, UniformPrior
from ._rates import Bootstrap, GridSearch, Pivotal, RobbinsMonro
from ._result import Calibration, ToleranceInterval
from ._study import CoverageStudy, MethodCoverage, coverage_study

__all__ = [
    "Bootstrap",
    "BqrAl",
    "Calibration",
    "CalibrationError",
    "Comparison",
    "CoverageStudy",
    "CoverageWarning",
    "ExtAl",
    "Gibbs",
    "GridSearch",
    "HansonKoopmans",
    "JointPosterior",
    "Lognormal",
    "MethodCoverage",
    "Normal",
    "NormalPrior",
    "Pivotal",
    "Posterior",
    "RobbinsMonro",
    "SampleTooSmallError",
    "ToleranceInterval",
    "UniformPrior",
    "Wilks",
    "YoungMathew",
    "__version__",
    "achieved_confidence",
    "achieved_content",
    "compare",
    "coverage_study",
    "datasets",
    "get_cmake_dir",
    "gibbs_posterior",
    "sample_size",
    "tolerance_interval",
]
