"""The vocabulary of the Water Quality Portal: its qualifiers, detection conditions and limit types.

The lists are the US EPA's WQX domain values, as its package EPATADA has them. The meaning of each
is ours, model-labelled from its published description.
"""

from __future__ import annotations

import re
from enum import Enum

from ..columns.cells import Kind

_BELOW = "2-5B <2B BQL BRL CUG D>T DL IDL K KK LT RNON U"
_ABOVE = "GT LL"
REJECTED_CODES = frozenset(("R", "NLBL", "NLRO"))
# These have a number, which may be estimated or suspect; or they explain why there is none.
_MEASURED = """
    $ & ( ) * + = ^ A AC AL ALK ALT AP AR B BAC BS BSR BT BVER C C25 CAJ CAN CBC CBG CBL CC
    CDI CG CKB CKBJ CKG CKJ CLC CNT CON CSR D DE DEC DI DOM DT E ECI EE EER EFAI EMPC ESD EST EVA
    EVAD EVID F FDB FDC FDL FEQ FFB FFD FFS FFT FH FIS FL FLA FLC FLD FLS FMD FMS FPC FPP FPR FQC
    FRS FSD FSL FSP FUB G GR4 GXB H H2 H3 HE HH HIB HICC HIM HLBL HMSD HMSR HNRO HQ HTH HVER I ICA
    INT IQCOL IS ISAC ISP ISR** ITNA ITNM J J+ J- J-1 J-R JCN JCW KCF KCX LAC LBF LCS LF LICC LIS
    LLBL LLS LMSD LMSR LNRO LO LOB LOPR LQ LR LSSR LVER M6F MI MSD MSR N NAI NFNS NHS NN NPNF NRB
    NRO NRP NRR NRS NSQ NW O OA3 OS3 OTHER OUT P PB PK PP PPD PRE Q QC QCI RA RC REX RIN RLRS RMAX
    RNAF RP RPDX RPO RR RV RVB S2 SBB SCA SCF SCP SCX SD%EL SDROL SLB SM SS SSR SSRV SUS T TMLF TOC
    TT UDL UDQ UNC V VS VVRR VVRR2"""
# L, MDL, PNQ, PQL and ZZ are in the list too, but do not say whether the value is a bound.

# A result between the detection and quantitation limits is an estimate if it has a value, and
# otherwise is known only to lie under the second.
_BETWEEN = re.compile(r"between inst\w* detect.*|LTGTE", re.I)
_OTHER_CONDITIONS = {
    Kind.BELOW: re.compile(r"below .*limit|\*?non-detect|trace|\*present <ql", re.I),
    Kind.ABOVE: re.compile(r"above operating range|\*present >ql", re.I),
    Kind.MEASURED: re.compile(
        r"high moisture|reported in raw data.*|unable to measure|value decensored", re.I
    ),
}
_CODES = {
    code: kind
    for codes, kind in ((_MEASURED, Kind.MEASURED), (_BELOW, Kind.BELOW), (_ABOVE, Kind.ABOVE))
    for code in codes.split()
} | dict.fromkeys(REJECTED_CODES, Kind.MEASURED)
_WAS_DETECTED = re.compile(r"present .*|detected.*|between .*|trace|BQL|LTGTE|2-5B|D>T", re.I)


class LimitType(Enum):
    """Each value is a pattern for the names of that type. The first that matches counts."""

    NO_BOUND = r"holding time|uncertainty|drinking water|criteria|taxonomic|workplan"
    UPPER = r"^upper"
    CENSORING = r"censoring"
    QUANTITATION = r"quanti|report"
    DETECTION = r"detect|critical"
    UNNAMED = r""


def codes_in(label: str) -> list[str]:
    """One cell may have several, as in H;J."""
    return [code.strip() for code in label.split(";")]


def is_between_limits(label: str) -> bool:
    return any(map(_BETWEEN.fullmatch, codes_in(label)))


def says_detected(label: str) -> bool:
    """Whether a censored result is said to lie above the detection limit."""
    return any(map(_WAS_DETECTED.fullmatch, codes_in(label)))


def kind_of_portal_code(code: str) -> Kind | None:
    """Of one qualifier or detection condition; None if it is not one that the Portal defines so."""
    if _BETWEEN.fullmatch(code):
        return Kind.MEASURED
    conditions = (kind for kind, words in _OTHER_CONDITIONS.items() if words.fullmatch(code))
    return _CODES.get(code, next(conditions, None))


def limit_type(name: str) -> LimitType:
    return next(kind for kind in LimitType if re.search(kind.value, name, re.I))
