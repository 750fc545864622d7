import math

import numpy as np
import pytest

from cinchona.problems import InputError
from cinchona.risk import SuitabilityRule, climate_suitability, suitable_months
from cinchona.risk.suitability import best_seasons, curved

WARM, WET = np.full(12, 26.0), np.full(12, 120.0)


def rain_in(*months):
    return np.where(np.isin(range(1, 13), months), 100.0, 0.0)


def plain_suitability(temperature, rain, latitude):
    """The curve applied to every month first, and then every season tried in turn."""

    def curve(x):
        return (1 - math.cos(math.pi * min(max(x, 0), 1))) / 2

    months = [min(curve((t - 18) / 4), curve(r / 80)) for t, r in zip(temperature, rain, strict=True)]
    return max(min(months[(first + i) % 12] for i in range(3 if latitude > 8 else 5)) for first in range(12))


def test_agrees_with_a_plain_loop():
    random = np.random.default_rng(1)
    temperature, rain = random.uniform(17, 27, (12, 300)), random.uniform(0, 150, (12, 300))
    latitude = random.uniform(0, 16, 300)
    expected = [plain_suitability(*place) for place in zip(temperature.T, rain.T, latitude, strict=True)]
    assert climate_suitability(temperature, rain, latitude) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"curve": "straight", "suitable_month_from": 0.7},
        {"suitable_rain_mm": 60, "suitable_month_from": 0.25},
        {"too_hot_celsius": (24, 27), "unsuitable_rain_mm": 10, "season_months": 12},
        {"suitable_celsius": 22.001, "suitable_rain_mm": 80.003},  # No common height fits single precision.
        {"unsuitable_celsius": 18.0005},
        {"unsuitable_celsius": 16.1, "suitable_rain_mm": 1e-13},  # A step, and thousandths that a product misses.
    ],
)
def test_thousandths_in_single_precision_lose_nothing(settings):
    random, rule = np.random.default_rng(1), SuitabilityRule(**settings)
    tenths, rain = random.integers(175, 260, (12, 3000)), random.integers(0, 120, (12, 3000))
    thousandths = (tenths * 100).astype(np.float32), (rain * 1000).astype(np.float32)
    (best,), months = best_seasons(*thousandths, [rule.season_months], rule, thousandths=True)
    ramps = [(tenths / 10 - rule.unsuitable_celsius) / (rule.suitable_celsius - rule.unsuitable_celsius)]
    ramps += [(rain - rule.unsuitable_rain_mm) / (rule.suitable_rain_mm - rule.unsuitable_rain_mm)]
    ramps += [(27 - tenths / 10) / 3] if rule.too_hot_celsius else []
    monthly = np.min(ramps, axis=0).clip(0, 1)
    monthly = (1 - np.cos(np.pi * monthly)) / 2 if rule.curve == "sine" else monthly
    seasons = np.min([np.roll(monthly, shift, axis=0) for shift in range(int(rule.season_months))], axis=0)
    assert curved(best, rule.curve) == pytest.approx(seasons.max(axis=0), abs=1e-13)
    assert months.tolist() == (monthly >= rule.suitable_month_from - 1e-13).sum(axis=0).tolist()


@pytest.mark.parametrize(
    ("months", "latitude", "expected"),
    [((7, 8, 9), 12, 1), ((7, 8, 9), 8, 0), ((11, 12, 1, 2, 3), -15, 1), ((3, 4, 5, 10, 11), 0, 0), ((7, 8), 12, 0)],
)
def test_a_season_is_months_in_a_row_round_the_year(months, latitude, expected):
    assert climate_suitability(WARM, rain_in(*months), latitude) == expected


def test_curves():
    assert climate_suitability(np.full(12, 19), WET, 0) == pytest.approx((1 - math.sqrt(0.5)) / 2)
    assert climate_suitability(np.full(12, 19), WET, 0, rule=SuitabilityRule(curve="straight")) == 0.25
    assert climate_suitability(np.full(12, 20), WET, 0) == 0.5
    assert climate_suitability(WARM, WET / 100, 0, rule=SuitabilityRule(suitable_rain_mm=1e-13)) == 1


def test_heat_counts_only_with_an_upper_ramp():
    assert climate_suitability(np.full(12, 38), WET, 0) == 1
    rule = SuitabilityRule(too_hot_celsius=(32, 40), curve="straight")
    assert climate_suitability(np.full(12, 38), WET, 0, rule=rule) == 0.25


def test_frost_and_missing_values():
    temperature, rain = np.tile(WARM, (4, 1)).T, np.tile(WET, (4, 1)).T
    rain[3, 3] = np.nan
    found = climate_suitability(temperature, rain, 0, coldest_minimum_celsius=[4.9, 5, np.nan, 10])
    np.testing.assert_array_equal(found, [0, 1, np.nan, np.nan])
    np.testing.assert_array_equal(suitable_months(temperature, rain), [12, 12, 12, np.nan])


def test_suitable_months_need_not_be_in_a_row():
    assert suitable_months(WARM, [0, 39, 40, 100, 0, 0, 0, 0, 0, 90, 0, 0]) == 3


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: climate_suitability(WARM + 273, WET, 0), "Celsius"),
        (lambda: climate_suitability(WARM, -WET, 0), "rain_mm"),
        (lambda: climate_suitability(WARM[:11], WET[:11], 0), "twelve"),
        (lambda: climate_suitability(WARM, WET, 100), "latitude"),
        (lambda: SuitabilityRule(suitable_celsius=18), "suitable_celsius"),
        (lambda: SuitabilityRule(season_months=2.5), "season_months"),
        (lambda: SuitabilityRule(too_hot_celsius=(40, 32)), "too_hot_celsius"),
        (lambda: SuitabilityRule(curve="cubic"), "curve"),
    ],
)
def test_refusals(call, word):
    with pytest.raises(InputError, match=word):
        call()
