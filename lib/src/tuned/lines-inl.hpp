// Which lines of a tile are live; those before `first_line` are dead, hold zeros and are skipped.
// Highway includes this once for each target.
#if defined(IMEXLAB_LINES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef IMEXLAB_LINES_INL
#undef IMEXLAB_LINES_INL
#else
#define IMEXLAB_LINES_INL
#endif

#include "tuned/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace imexlab::detail::HWY_NAMESPACE {

/// Makes `line` the first live one of a block, and zeroes those that die.
HWY_INLINE void set_first_line(const TileShape& shape, Tile tile, int block, int line) {
  double* const values = tile.values + block * shape.lines * line_size;
  for (int dying = tile.first_line[block]; dying < line; ++dying) {
    IMEXLAB_EACH (i, tile_nodes) store(all(0), values + dying * line_size + i * lanes);
  }
  tile.first_line[block] = line;
}

/// Whether all of |x| is at most `bound`; false for NaN.
HWY_INLINE bool all_within(const TileVec& x, double bound) {
  auto within = hn::Le(hn::Abs(x[0]), all(bound));
  IMEXLAB_EACH (i, tile_nodes - 1) within = hn::And(within, hn::Le(hn::Abs(x[i + 1]), all(bound)));
  return hn::AllTrue(Tag(), within);
}

}  // namespace imexlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
