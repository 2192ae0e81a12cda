"""The pictures that were wrong in a release, and are corrected on purpose. docs/upgrading.md tells of each."""

from fnmatch import fnmatchcase

# For each release, patterns of case names with the reason, as in {"scenes/glass": "Its far wall was missing."}.
CORRECTED: dict[str, dict[str, str]] = {
    "1.0.0": {},
    "1.1.0": {"*/soap-bubble*": "Mesa 22 blurred its film wherever a layer ended between two pixels."},
}


def why_corrected(release: str, case: str) -> str | None:
    reasons = CORRECTED.get(release, {})
    return next((reasons[pattern] for pattern in reasons if fnmatchcase(case, pattern)), None)
