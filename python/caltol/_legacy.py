"""The private module names that pickles of caltol 0.1 hold."""

import functools
import sys
from types import ModuleType

_MOVED = {
    "_cmake": "get_cmake_dir",
    "_compare": "Comparison compare",
    "_errors": "CalibrationError CoverageWarning SampleTooSmallError",
    "_fit": "tolerance_interval",
    "_methods": "BqrAl ExtAl Gibbs HansonKoopmans Lognormal Normal Wilks YoungMathew",
    "_planning": "achieved_confidence achieved_content sample_size",
    "_posterior": "JointPosterior Posterior gibbs_posterior",
    "_priors": "NormalPrior UniformPrior",
    "_rates": "Bootstrap GridSearch Pivotal RobbinsMonro",
    "_result": "Calibration ToleranceInterval",
    "_study": "CoverageStudy MethodCoverage coverage_study",
}


def _moved(old: str, name: str) -> object:
    if name not in _MOVED[old].split():
        raise AttributeError(f"module 'caltol.{old}' has no attribute {name!r}")
    return getattr(sys.modules["caltol"], name)


def answer_to_old_names() -> None:
    for old in _MOVED:
        module = sys.modules.setdefault(f"caltol.{old}", ModuleType(f"caltol.{old}"))
        vars(module)["__getattr__"] = functools.partial(_moved, old)
