"""Keep edited designs, stars and names, and a network's origin and coordinate system."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("networks", sa.Column("family", sa.Text(), nullable=True))
    op.add_column("networks", sa.Column("origin", sa.LargeBinary(), nullable=True))
    op.add_column("networks", sa.Column("crs", sa.Text(), nullable=True))
    op.add_column("networks", sa.Column("crs_name", sa.Text(), nullable=True))
    op.create_index(op.f("ix_networks_family"), "networks", ["family"])
    op.create_table(
        "marks",
        sa.Column("study_id", sa.Text(), sa.ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("key", sa.Text(), primary_key=True),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("starred", sa.Boolean(), nullable=False),
    )
    op.create_table(
        "own_designs",
        sa.Column("study_id", sa.Text(), sa.ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("key", sa.Text(), primary_key=True),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("owner_id", sa.Text(), sa.ForeignKey("users.id", ondelete="SET NULL"), nullable=True, index=True),
        sa.Column("parent", sa.Text(), nullable=False),
        sa.Column("point", sa.LargeBinary(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
    )
