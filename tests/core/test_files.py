import pytest

from mse_core.files import write_whole


def test_a_file_that_cannot_be_replaced_is_named_and_leaves_no_draft(tmp_path):
    (taken := tmp_path / "report.xlsx").mkdir()
    with pytest.raises(OSError) as caught:
        write_whole(taken, b"x")
    assert caught.value.filename == str(taken) and list(tmp_path.iterdir()) == [taken]
