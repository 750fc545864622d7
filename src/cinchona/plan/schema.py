"""The keys of a plan file: their types, limits, defaults and meanings."""

from __future__ import annotations

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_serializer, model_validator

from cinchona.economics.costs import UNIT_COSTS
from cinchona.economics.draws import SHAPES
from cinchona.economics.value import USD_PER_DALY
from cinchona.parameters import Parameter
from cinchona.problems import InputError, listing
from cinchona.risk import SuitabilityRule
from cinchona.transmission.feeding import VECTORS
from cinchona.transmission.nets import NET_HALF_LIFE_YEARS, NET_PRODUCTS, RESISTANCE, NetProduct
from cinchona.transmission.spraying import INSECTICIDES
from cinchona.transmission.vaccines import VACCINES

CURRENT = "current"
MODELS = ("griffin", "classic")
MOST_YEARS = 100
MOST_DRAWS = 10_000
MOST_SCENARIOS = 100
OBJECTIVES = ("deaths", "cases", "dalys")
CHOSEN_INTERVENTIONS = ("nets", "irs", "smc", "vaccine")

OFFERED_NET_USE = Parameter(0.7, "Net use that the optimiser may buy", "share of people", "Assumed")
OFFERED_COVERAGE = Parameter(0.8, "Spraying, chemoprevention or vaccine that it may buy", "share reached", "Assumed")


def _one_of(choices: tuple[str, ...]) -> AfterValidator:
    def choose(value: str) -> str:
        name = value.strip().lower()
        if name not in choices:
            raise ValueError(f"{value!r} is not known. Use one of {listing(choices)}.")
        return name

    return AfterValidator(choose)


def _distinct(values: list[int]) -> list[int]:
    if len(set(values)) < len(values):
        raise ValueError("A value is repeated. List each once.")
    return values


def _net_type(value: Any) -> Any:
    if isinstance(value, dict) and set(value) == set(NetProduct.__dataclass_fields__):
        try:
            return NetProduct(**value)
        except InputError as error:
            raise ValueError(str(error)) from None
    if isinstance(value, str) and value.strip().lower() in NET_PRODUCTS.labels():
        return value.strip().lower()
    raise ValueError(
        f"{value!r} is not a type of net. Use one of {listing(NET_PRODUCTS.labels())}, "
        "or your own figures: { killed = 0.4, repelled = 0.55, insecticide_life_years = 3 }."
    )


def _local(path: str) -> str:
    if re.match(r"\s*([\w+.-]{2,}:|[/\\]{2}|[/\\]vsi)", path, re.IGNORECASE) or "\0" in path:
        raise ValueError(f"{path!r} is not a local file. Copy or download it to this computer, and give its path.")
    return path


def _kept_values(value: Any) -> Any:
    values = value if isinstance(value, list) else [value]
    return [str(item) if type(item) in (int, float) else item for item in values]


Share = Annotated[float, Field(ge=0, le=1)]
Month = Annotated[int, Field(ge=1, le=12)]
Text = Annotated[str, Field(pattern=r"\S", max_length=1000)]
LocalPath = Annotated[Text, AfterValidator(_local)]
_FalseIsNone = BeforeValidator(lambda value: None if value is False else value)
_FalseIsZero = BeforeValidator(lambda value: 0.0 if value is False else value)
_PathAlone = BeforeValidator(lambda value: {"path": value} if isinstance(value, str) else value)


def _key(meaning: str, default: Any = None, **limits: Any) -> Any:
    return Field(default, description=meaning, **limits)


class Block(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class SparseBlock(Block):
    """A block in which a key that is absent differs from one that is `false`."""

    @model_serializer(mode="wrap")
    def _as_written(self, serialise: Any) -> dict[str, Any]:
        values = serialise(self)
        return {key: values.get(key, False) for key in type(self).model_fields if key in self.model_fields_set}


class TableFile(Block):
    path: LocalPath = _key("The file", ...)
    sheet: Text | None = _key("The workbook's sheet, where it has several")
    columns: dict[str, str] = _key('Headings that are not recognised, as `{ prevalence = "2015" }`', {})
    where: dict[str, Annotated[list[str], BeforeValidator(_kept_values)]] = _key(
        'Keep only some rows, as `{ Country = "Mali" }`', {}
    )


class GridFile(Block):
    path: LocalPath = _key("The file, or a pattern with `*` for twelve files", ...)
    variable: Text | None = _key("The variable in a NetCDF file that has several")
    units: Text | None = _key("The units, where the file does not say or is wrong")


class AreasBlock(Block):
    table: Annotated[TableFile, _PathAlone] = _key("The areas table: a path, or a table file", ...)
    boundaries: LocalPath | None = _key("The areas' polygons")
    name_field: Text | None = _key("The boundaries' field of names")
    id_field: Text | None = _key("The boundaries' field that matches the table's `id` column, where names repeat")
    layer: Text | None = _key("The layer, where the boundaries' file has several")
    aliases: dict[str, str] = _key('Other files\' spellings, as `{ "Haut-Bassins" = "Hauts-Bassins" }`', {})


class GridsBlock(Block):
    population: Annotated[GridFile, _PathAlone] | None = _key("People in each cell; `units` is `count` or `per_km2`")
    temperature: Annotated[GridFile, _PathAlone] | None = _key("Mean temperature by month")
    rainfall: Annotated[GridFile, _PathAlone] | None = _key("Rain by month")
    minimum_temperature: Annotated[GridFile, _PathAlone] | None = _key("Mean daily minimum by month, for frost")


class DemographyBlock(Block):
    population: Annotated[TableFile, _PathAlone] | None = _key("People by age; areas are scaled to its total")
    mortality: Annotated[TableFile, _PathAlone] | None = _key("Yearly death rates by age, all causes")
    fertility: Annotated[TableFile, _PathAlone] | None = _key("Births per woman a year, by age")
    under_five_mortality: float | None = _key("Without a table: the chance of dying before five", gt=0, lt=1)
    total_fertility: float | None = _key("Without a table: children per woman", gt=0, le=12)


class BurdenBlock(Block):
    rates: Annotated[TableFile, _PathAlone] | None = _key("Your own rates of cases and deaths, in place of Snow's")


_RULE = SuitabilityRule()


class SuitabilityBlock(Block):
    unsuitable_celsius: float = _key("A month this cool is unsuitable", float(_RULE.unsuitable_celsius))
    suitable_celsius: float = _key("A month this warm is wholly suitable", float(_RULE.suitable_celsius))
    too_hot_celsius: list[float] | None = _key("Where a month starts to be too hot, and where it is, as `[32, 40]`")
    unsuitable_rain_mm: float = _key("A month this dry is unsuitable", float(_RULE.unsuitable_rain_mm))
    suitable_rain_mm: float = _key("A month this wet is wholly suitable", float(_RULE.suitable_rain_mm))
    frost_celsius: float = _key("A coldest month's minimum under this is unsuitable", float(_RULE.frost_celsius))
    season_months: Month = _key("Suitable months in a row that are needed", int(_RULE.season_months))
    northern_season_months: Month = _key("The same, in the north", int(_RULE.northern_season_months))
    northern_latitude: float = _key("Where the north begins, in degrees", float(_RULE.northern_latitude))
    suitable_month_from: float = _key("A month with this value counts as suitable", float(_RULE.suitable_month_from))
    curve: Annotated[str, _one_of(("sine", "straight"))] = _key("The ramps' shape: `sine` or `straight`", _RULE.curve)
    stable_from: float = _key("Suitability from which transmission is stable", float(_RULE.stable_from))
    controlled_from: float = _key("Suitability from which the south is at risk", float(_RULE.controlled_from))

    def rule(self) -> SuitabilityRule:
        values: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in self}
        return SuitabilityRule(**values)


class ReportedBlock(Block):
    cases: float | None = _key("Cases a year under `current`, all areas together", gt=0)
    deaths: float | None = _key("Malaria deaths a year under `current`, all areas together", ge=0)


class SettingBlock(Block):
    resistance: Share = _key("The share of mosquitoes that survive a pyrethroid bioassay", float(RESISTANCE))
    net_half_life_years: float = _key("Time until half of nets are lost", float(NET_HALF_LIFE_YEARS), ge=0.1, le=10)
    vector: Annotated[str, _one_of(VECTORS.labels())] = _key("`gambiae`, `arabiensis` or `funestus`", "gambiae")


def _price(item: str) -> Any:
    return _key(f"{UNIT_COSTS[item].meaning}, in US dollars", float(UNIT_COSTS[item]), ge=0, le=1e6)


class CostsBlock(Block):
    net_pyrethroid: float = _price("net_pyrethroid")
    net_pbo: float = _price("net_pbo")
    net_dual: float = _price("net_dual")
    net_other: float = _price("net_other")
    net_delivery: float = _price("net_delivery")
    irs: float = _price("irs")
    smc: float = _price("smc")
    vaccine_r21: float = _price("vaccine_r21")
    vaccine_rtss: float = _price("vaccine_rtss")
    vaccine_delivery: float = _price("vaccine_delivery")
    test: float = _price("test")
    drug_course: float = _price("drug_course")
    larval_control: float = _price("larval_control")
    discount_rate: Share = _key("The yearly rate for DALYs, and for costs in the cost per DALY", 0.0)
    usd_per_daly: float = _key("The most worth paying to avert a DALY", float(USD_PER_DALY), ge=0)


class NetsBlock(Block):
    use: Share | None = _key("The share of people under a net; with `campaigns`, the share given one each time")
    type: Annotated[str | NetProduct, BeforeValidator(_net_type)] | None = _key(
        "`pyrethroid`, `pbo`, `dual`, or `{ killed, repelled, insecticide_life_years }`"
    )
    campaigns: Annotated[list[int], Field(min_length=1), AfterValidator(_distinct)] | None = _key(
        "The years of mass campaigns, which replace continuous distribution"
    )
    month: Month | None = _key("The month of each campaign")

    @model_validator(mode="after")
    def _campaigns_are_whole(self) -> Self:
        if self.month and not self.campaigns:
            raise ValueError("There is a `month` but no `campaigns`. Add the years, or remove the month.")
        if self.campaigns and self.use is None:
            raise ValueError("Campaigns have no `use`. Give the share of people who get a net each time.")
        return self


class SprayingBlock(Block):
    coverage: Share = _key("The share of people whose home is sprayed each year", ...)
    insecticide: Annotated[str, _one_of(INSECTICIDES.labels())] | None = _key("`actellic`, `sumishield`, `bendiocarb`")
    month: Month | None = _key("The month of spraying")


class ChemopreventionBlock(Block):
    coverage: Share = _key("The share of children aged 3 to 59 months dosed in each round", ...)
    months: Annotated[list[Month], Field(min_length=1), AfterValidator(_distinct)] | None = _key("The months of rounds")
    rounds: Month | None = _key("Or: monthly rounds, from the second of each area's four wettest months")

    @model_validator(mode="after")
    def _one_calendar(self) -> Self:
        if self.months and self.rounds:
            raise ValueError("There are both `months` and `rounds`. Keep one.")
        return self


class VaccineBlock(Block):
    coverage: Share = _key("The share of infants who get three doses", ...)
    product: Annotated[str, _one_of(VACCINES.labels())] | None = _key("`r21` or `rtss`")
    booster_coverage: Share | None = _key("The share of those who get the booster")


class InterventionsBlock(SparseBlock):
    """A key that is absent leaves an intervention as it was; `false` withdraws it."""

    treatment: Annotated[Share, _FalseIsZero] = _key("The share of clinical cases given an effective drug", 0.0)
    nets: Annotated[NetsBlock | None, _FalseIsNone] = _key("Insecticide-treated nets")
    irs: Annotated[SprayingBlock | None, _FalseIsNone] = _key("Indoor residual spraying")
    smc: Annotated[ChemopreventionBlock | None, _FalseIsNone] = _key("Seasonal malaria chemoprevention")
    vaccine: Annotated[VaccineBlock | None, _FalseIsNone] = _key("Vaccination of infants")
    larval_control: Annotated[Share, _FalseIsZero] = _key("The share of adult emergence removed", 0.0)


class WhereBlock(Block):
    areas: Annotated[list[Text], Field(min_length=1)] | None = _key("Only these areas")
    prevalence_above: Share | None = _key("Only areas whose prevalence at ages 2 to 10 is above this")
    prevalence_below: Share | None = _key("Only areas whose prevalence is below this")
    seasonal: bool | None = _key("Only areas where 60% of the rain falls in four months, or only the others")


class ScenarioBlock(InterventionsBlock):
    name: Text = _key("Blocks with one name combine, later ones winning", ...)
    where: WhereBlock = _key("Limits the change to the areas that meet every condition", WhereBlock())


class RangeBlock(Block):
    low: float = _key("The 5th percentile of a `lognormal`; the least value of the other shapes", ..., gt=0)
    high: float = _key("The 95th percentile, or the greatest value", ..., gt=0, le=10)
    shape: Annotated[str, _one_of(SHAPES)] = _key("`lognormal`, `uniform` or `triangular`", SHAPES[0])


_Range = Annotated[RangeBlock | None, _FalseIsNone]


class UncertaintyBlock(SparseBlock):
    """A range replaces an input's default distribution; `false` holds it at its central value."""

    prevalence: _Range = _key("Each area's odds of infection, as a multiple, where `examined` is not given")
    net_half_life: _Range = _key("The half-life of nets, as a multiple")
    net_killing: _Range = _key("Mosquitoes killed by nets, as a multiple")
    irs_duration: _Range = _key("How long a spray lasts, as a multiple")
    smc_works: _Range = _key("The share of chemoprevention doses that work")
    vaccine_efficacy: _Range = _key("Vaccine efficacy, as a multiple")
    treatment_cures: _Range = _key("The share of treated cases cured")
    deaths_per_severe_case: _Range = _key("Deaths per severe case")
    case_rates: _Range = _key("The classic model's case rates, as a multiple")
    death_rates: _Range = _key("The classic model's death rates, as a multiple")
    reported_cases: _Range = _key("The reported cases, as a multiple")
    reported_deaths: _Range = _key("The reported deaths, as a multiple")
    nets_cost: _Range = _key("The cost of nets, as a multiple")
    irs_cost: _Range = _key("The cost of spraying, as a multiple")
    smc_cost: _Range = _key("The cost of chemoprevention, as a multiple")
    vaccine_cost: _Range = _key("The cost of vaccination, as a multiple")
    treatment_cost: _Range = _key("The cost of treatment, as a multiple")
    larval_control_cost: _Range = _key("The cost of larval control, as a multiple")


class RuleBlock(Block):
    intervention: Annotated[str, _one_of(CHOSEN_INTERVENTIONS)] = _key("`nets`, `irs`, `smc` or `vaccine`", ...)
    where: WhereBlock = _key("Limits the rule to the areas that meet every condition", WhereBlock())


class OptimiseBlock(Block):
    """What `cinchona optimise` may buy beside what each area has today, and its constraints."""

    minimise: Annotated[str, _one_of(OBJECTIVES)] = _key("`deaths`, `cases` or `dalys`", OBJECTIVES[0])
    net_types: list[Annotated[str | NetProduct, BeforeValidator(_net_type)]] = _key(
        "The types of net on offer", list(NET_PRODUCTS.labels()), max_length=5
    )
    net_use: Annotated[list[Share], BeforeValidator(lambda use: use if isinstance(use, list) else [use])] = _key(
        "One or more levels of net use on offer, beside today's", [float(OFFERED_NET_USE)], max_length=5
    )
    irs: Annotated[SprayingBlock | None, _FalseIsNone] = _key(
        "The spraying on offer, or `false`", SprayingBlock(coverage=float(OFFERED_COVERAGE))
    )
    smc: Annotated[ChemopreventionBlock | None, _FalseIsNone] = _key(
        "The chemoprevention on offer in seasonal areas, or `false`",
        ChemopreventionBlock(coverage=float(OFFERED_COVERAGE)),
    )
    vaccine: Annotated[VaccineBlock | None, _FalseIsNone] = _key(
        "The vaccination on offer, or `false`", VaccineBlock(coverage=float(OFFERED_COVERAGE))
    )
    keep: list[RuleBlock] = _key("Interventions that areas must have, at no less than today's coverage", [])
    forbid: list[RuleBlock] = _key("Interventions that areas must not have", [])
    most_vaccine_doses: float | None = _key("The most doses over the period, all areas together", ge=0)
    no_area_worse_off: bool = _key("No area may have more of what is minimised than under `current`", False)


class Plan(Block):
    title: Text = _key("The report's heading", "Malaria plan")
    start_year: int = _key("Scenarios start on 1 January of this year", ..., ge=1900, le=2200)
    years: int = _key("The length of the period", ..., ge=1, le=MOST_YEARS)
    model: Annotated[str, _one_of(MODELS)] = _key("`griffin`, or `classic` for the five papers' chain", MODELS[0])
    draws: int = _key("Draws of the uncertain inputs; 0 gives central values only", 64, ge=0, le=MOST_DRAWS)
    seed: int = _key("The seed of the draws", 0, ge=0)
    areas: AreasBlock = _key("The areas", ...)
    grids: GridsBlock = _key("Maps of people and climate: each a path, or a grid file", GridsBlock())
    demography: DemographyBlock = _key("Tables by age: each a path, or a table file", DemographyBlock())
    suitability: SuitabilityBlock | None = _key("Thresholds of the climate model, in place of Snow's")
    burden: BurdenBlock = _key("Rates for `risk` and the classic model", BurdenBlock())
    reported: ReportedBlock = _key("Totals to which the model's first year is scaled", ReportedBlock())
    setting: SettingBlock = _key("Defaults for all areas", SettingBlock())
    costs: CostsBlock = _key("Unit costs; a `cost_` column in the areas table sets one by area", CostsBlock())
    uncertainty: UncertaintyBlock = _key("Your own ranges for the uncertain inputs", UncertaintyBlock())
    current: InterventionsBlock = _key("What is in place now: the comparator", InterventionsBlock())
    scenario: list[ScenarioBlock] = _key("What differs from `current`", [])
    optimise: OptimiseBlock | None = _key("The choices and constraints of `cinchona optimise`")

    @property
    def scenario_names(self) -> tuple[str, ...]:
        return (CURRENT, *dict.fromkeys(block.name for block in self.scenario))

    def resolved(self) -> dict[str, Any]:
        """The plan with every default filled in, as `run.json` holds it."""
        return self.model_dump(mode="json", exclude_none=True)
