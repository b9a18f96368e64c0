"""The tables. Any level that can be stored has indices that fit a 64-bit integer."""

from sqlalchemy import BigInteger, ForeignKey, LargeBinary, MetaData, Text, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

# Its own name lets the tables share a database with another project that uses Alembic.
VERSION_TABLE = "hypercoord_version"


class Base(DeclarativeBase):
    """The root of the models."""

    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(referred_table_name)s",
            "uq": "uq_%(table_name)s",
        }
    )
    type_annotation_map = {str: Text}  # noqa: RUF012


class GridRow(Base):
    """A p, a tessellation and a tree."""

    __tablename__ = "grids"
    __table_args__ = (UniqueConstraint("p", "tessellation", "tree"),)

    grid_id: Mapped[int] = mapped_column(primary_key=True)
    p: Mapped[int]
    tessellation: Mapped[str]
    tree: Mapped[str]


class LevelRow(Base):
    """A level's counts. It is whole once `stored_tiles` equals `ring_size`."""

    __tablename__ = "levels"

    grid_id: Mapped[int] = mapped_column(ForeignKey(GridRow.grid_id), primary_key=True)
    level: Mapped[int] = mapped_column(primary_key=True)
    size: Mapped[int] = mapped_column(BigInteger)
    total: Mapped[int] = mapped_column(BigInteger)
    first: Mapped[int] = mapped_column(BigInteger)
    last: Mapped[int] = mapped_column(BigInteger)
    black: Mapped[int] = mapped_column(BigInteger)
    white: Mapped[int] = mapped_column(BigInteger)
    black_root_size: Mapped[int | None] = mapped_column(BigInteger)
    black_root_total: Mapped[int | None] = mapped_column(BigInteger)
    ring_size: Mapped[int] = mapped_column(BigInteger)
    first_index: Mapped[int] = mapped_column(BigInteger)
    checksum: Mapped[int] = mapped_column(BigInteger)
    stored_tiles: Mapped[int] = mapped_column(BigInteger)


class TileRow(Base):
    """A tile's names and its place in the tree. `checksum` covers its neighbours too."""

    __tablename__ = "tiles"
    __table_args__ = ({"sqlite_with_rowid": False},)

    grid_id: Mapped[int] = mapped_column(primary_key=True)
    tile_index: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    id: Mapped[str]
    level: Mapped[int]
    sector: Mapped[int]
    number: Mapped[int] = mapped_column(BigInteger)
    coordinate: Mapped[str | None]
    colour: Mapped[str]
    type: Mapped[str | None]
    father: Mapped[str]
    father_index: Mapped[int] = mapped_column(BigInteger)
    preferred_son: Mapped[str | None]
    checksum: Mapped[int] = mapped_column(BigInteger)


class NeighbourRow(Base):
    """One side of a tile. The neighbour may lie on a level that is not stored."""

    __tablename__ = "neighbours"
    __table_args__ = ({"sqlite_with_rowid": False},)

    grid_id: Mapped[int] = mapped_column(primary_key=True)
    tile_index: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    side: Mapped[int] = mapped_column(primary_key=True)
    neighbour_index: Mapped[int] = mapped_column(BigInteger)
    neighbour_id: Mapped[str]
    back_side: Mapped[int]
    relation: Mapped[str]


class BlockRow(Base):
    """Consecutive tiles of one level as the lines of a page, compressed.

    It has no foreign key, so that the four tables above can be dropped without it.
    """

    __tablename__ = "hypercoord_blocks"

    grid_id: Mapped[int] = mapped_column(primary_key=True)
    # The answers' FORMAT_VERSION when the lines were written.
    answer_version: Mapped[int] = mapped_column(primary_key=True)
    encoding: Mapped[str] = mapped_column(primary_key=True)
    last_index: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    first_index: Mapped[int] = mapped_column(BigInteger)
    checksum: Mapped[int] = mapped_column(BigInteger)
    lines: Mapped[bytes] = mapped_column(LargeBinary)
