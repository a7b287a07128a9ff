import pytest

from tests.cod_study import TOLERANCES, cod_study, misses, published, simulated


@pytest.mark.slow
def test_the_shortcut_finds_what_the_full_study_of_cod_found(external, tmp_path):
    """Where the study sought its best rule. docs/methods/forecasts.md shows the misses beyond."""
    key = external / "assessments" / "key-mse"
    theirs = published(key).query("0.3 <= Ftrgt <= 0.44 and Btrigger in (110e3, 150e3, 190e3)")
    ours = simulated(cod_study(key, tmp_path / "cod", replicates=2000), theirs.index)
    assert len(theirs) >= 20 and theirs.risk.max() > 0.1
    assert (misses(ours, theirs).abs().max() < TOLERANCES).all()
