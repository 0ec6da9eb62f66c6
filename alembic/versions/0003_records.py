"""Keep a utility's records with a network, and with each study those that it used."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "records",
        sa.Column("network_id", sa.Text(), sa.ForeignKey("networks.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("kind", sa.Text(), primary_key=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("created_at", sa.Double(), nullable=False),
        sa.Column("match", sa.LargeBinary(), nullable=True),
        sa.Column("content", sa.LargeBinary(), nullable=False),
    )
    op.add_column("studies", sa.Column("used_records", sa.LargeBinary(), nullable=True))
    op.add_column("studies", sa.Column("record_values", sa.LargeBinary(), nullable=True))
