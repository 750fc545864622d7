"""The record of how a result was made."""

from cinchona.economics.costs import UNIT_COSTS
from cinchona.plan.fingerprints import input_digests
from cinchona.plan.result import Record
from cinchona.plan.schema import Plan
from cinchona.problems import Findings


def record_defaults(plan: Plan, findings: Findings) -> None:
    """Note each of a run's settings that the plan leaves out."""
    for prefix, block in (("", plan), ("setting.", plan.setting), ("costs.", plan.costs)):
        for key, value in block:
            if key not in {*block.model_fields_set, "title", *UNIT_COSTS} and isinstance(value, str | int | float):
                findings.defaults[prefix + key] = value


def make_record(plan: Plan, findings: Findings, scaling: dict[str, dict[str, float]] | None = None) -> Record:
    return Record(
        title=plan.title,
        plan=plan.resolved(),
        inputs=input_digests(findings.files, findings),
        defaults=dict(findings.defaults),
        interpretations=tuple(findings.interpretations),
        warnings=tuple(findings.warnings),
        scaling=scaling or {},
    )
