"""The private module names that pickles of caltol 0.1 hold."""

import sys
from collections.abc import Mapping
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


def answer_to_old_names(exported: Mapping[str, object]) -> None:
    for old, names in _MOVED.items():
        module = sys.modules.setdefault(f"caltol.{old}", ModuleType(f"caltol.{old}"))
        vars(module).update({name: exported[name] for name in names.split()})
