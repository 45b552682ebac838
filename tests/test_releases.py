"""What a released version stored opens whole in this one."""

import pytest

from tests.installation import ROOT

BACKUPS = sorted((ROOT / "tests/releases").glob("*.zip"))


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)
def test_a_releases_backup_restores_with_its_reports_intact(installation, backup):
    installation.run("restore", backup)
    assert "Reports checked: 5. All are as they were issued." in installation.run("verify")
