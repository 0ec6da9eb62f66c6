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
        sa.Column("study_id", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("starred", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["study_id"], ["studies.id"], name=op.f("fk_marks_study_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("study_id", "key", name=op.f("pk_marks")),
    )
    op.create_table(
        "own_designs",
        sa.Column("study_id", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("owner_id", sa.Text(), nullable=True),
        sa.Column("parent", sa.Text(), nullable=False),
        sa.Column("point", sa.LargeBinary(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["study_id"], ["studies.id"], name=op.f("fk_own_designs_study_id"), ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["owner_id"], ["users.id"], name=op.f("fk_own_designs_owner_id"), ondelete="SET NULL"),
        sa.PrimaryKeyConstraint("study_id", "key", name=op.f("pk_own_designs")),
    )
    op.create_index(op.f("ix_own_designs_owner_id"), "own_designs", ["owner_id"])
