"""A made-up next release, whose migration rebuilds a table that other rows refer to."""

import shutil

from scheduler.storage import formats

TODAY = formats.FORMAT
_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision = "{next:04}"
down_revision = "{today:04}"


def upgrade():
    with op.batch_alter_table("employees", recreate="always", table_kwargs={{"sqlite_autoincrement": True}}) as table:
        table.add_column(sa.Column("phone", sa.Text))
    op.create_table("teams", sa.Column("name", sa.Text))
    {ending}
"""  # noqa: E501


def write_migrations(folder, ending="pass"):
    shutil.copytree(formats.MIGRATIONS, folder)
    (folder / "versions" / "next.py").write_text(
        _MIGRATION.format(today=TODAY, next=TODAY + 1, ending=ending)
    )
    return str(folder)


def pretend(patch, migrations):
    patch(formats, "MIGRATIONS", migrations)
    patch(formats, "FORMAT", TODAY + 1)
