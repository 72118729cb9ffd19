#include "tuned/tile_kernels.hpp"

#include <algorithm>
#include <cstdlib>

#include "imexlab/detail/require.hpp"

// The kernels keep vectors in arrays, which vectors of no fixed size do not allow.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tuned/tile_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "tuned/derivatives-inl.hpp"
#include "tuned/gaussians-inl.hpp"
#include "tuned/sheared-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace imexlab::detail::HWY_NAMESPACE {

/// Vectors of velocities of one sign, from the tail of f towards its core.
struct Path {
  std::ptrdiff_t at, stride;
  int count;
  const double* v;
  std::ptrdiff_t v_stride;

  HWY_INLINE void advance() {
    --count;
    at += stride;
    v += v_stride;
  }
};

/// Adds the terms to one line of a block, and stores it.
HWY_INLINE void finish_line(TileVec& f, std::span<const Term> terms, std::ptrdiff_t at,
                            double* result) {
  for (const Term& term : terms) {
    const Vec w = all(term.weight);
    const double* const values = term.tile.values + at;
    IMEXLAB_EACH (i, tile_nodes) f[i] = hn::MulAdd(w, load(values + i * lanes), f[i]);
  }
  IMEXLAB_EACH (i, tile_nodes) store(f[i], result + at + i * lanes);
}

/// Forms the sum along the path, for as long as the formula holds. The terms come from the
/// second-level cache while the derivative is computed. `sum` and the path are local copies, which
/// no store can alias.
template <class Formula, bool negative>
HWY_INLINE void sum_while(Path& path, const ExplicitSum sum) {
  const Stencil& stencil = sum.stencil;
  const auto [left, centre, right] = stencil.tiles;
  const Vec scale = all((negative ? -1 : 1) * Formula::scale * stencil.inverse_dx);
  for (; path.count > 0; path.advance()) {
    const Downwind<negative> u{left.values + path.at, centre.values + path.at,
                               right.values + path.at};
    TileVec slope, f;
    if (!derivative<Formula>(u, stencil.tolerances, slope)) return;
    const Vec speed = hn::Mul(load(path.v), scale);
    if (stencil.L.values != nullptr) {
      IMEXLAB_EACH (i, tile_nodes)
        store(hn::Mul(speed, slope[i]), stencil.L.values + path.at + i * lanes);
    }
    const Vec weight = hn::Mul(speed, all(stencil.weight));
    IMEXLAB_EACH (i, tile_nodes)
      f[i] = hn::MulAdd(weight, slope[i], load(sum.base.values + path.at + i * lanes));
    finish_line(f, sum.terms, path.at, sum.result.values);
  }
}

/// WENO5 takes the cheapest formula that holds, and never returns to one that has failed.
template <bool negative>
HWY_NOINLINE void sum_along(const Path& whole, const ExplicitSum& sum) {
  Path path = whole;
  if (sum.stencil.space == Space::weno3) return sum_while<Weno3, negative>(path, sum);
  if (sum.stencil.space == Space::upwind5) return sum_while<Upwind5, negative>(path, sum);
  if (sum.stencil.space == Space::upwind1) return sum_while<Upwind1, negative>(path, sum);
  if (sum.stencil.space == Space::weno5) {
    sum_while<Flat, negative>(path, sum);
    sum_while<Smooth, negative>(path, sum);
    return sum_while<Weno5, negative>(path, sum);
  }
  for (; path.count > 0; path.advance()) {
    TileVec f;
    IMEXLAB_EACH (i, tile_nodes) f[i] = load(sum.base.values + path.at + i * lanes);
    finish_line(f, sum.terms, path.at, sum.result.values);
  }
}

/// The first line of a block that is live in anything that the sum reads.
HWY_INLINE int first_line_of(const ExplicitSum& sum, int block) {
  int first = sum.base.first_line[block];
  for (const Term& term : sum.terms) first = std::min(first, term.tile.first_line[block]);
  if (sum.stencil.space == Space::fourier) return first;
  for (const Tile& tile : sum.stencil.tiles) first = std::min(first, tile.first_line[block]);
  return first;
}

/// ⟨f⟩, ⟨v₁f⟩ and ⟨v₁²f⟩ from a tile of one line.
HWY_INLINE void integrate_v1(const TileShape& shape, const double* marginal, double weight,
                             PerNode<RawMoments>& moments) {
  TileVec mass, momentum, along;
  IMEXLAB_EACH (i, tile_nodes) mass[i] = momentum[i] = along[i] = all(0);
  for (int block = 0; block < shape.blocks; ++block) {
    const Vec v = load(shape.v + block * lanes);
    const Vec v_squared = hn::Mul(v, v);
    IMEXLAB_EACH (i, tile_nodes) {
      const Vec f = load(marginal + block * line_size + i * lanes);
      mass[i] = hn::Add(mass[i], f);
      momentum[i] = hn::MulAdd(v, f, momentum[i]);
      along[i] = hn::MulAdd(v_squared, f, along[i]);
    }
  }
  IMEXLAB_EACH (i, tile_nodes) {
    moments[i] = {weight * total(mass[i]), weight * total(momentum[i]), weight * total(along[i])};
  }
}

void explicit_sum(const TileShape& shape, const ExplicitSum& sum, double* marginal,
                  PerNode<RawMoments>& moments) {
  const std::ptrdiff_t size = shape.lines * line_size;
  const int negatives = shape.negative_blocks;
  const int last = shape.blocks - 1;
  const double* const result = sum.result.values;
  // With a v₂ axis a path runs along that, and otherwise along v₁.
  for (int line = 0; !shape.has_v2_axis && line < shape.lines; ++line) {
    const std::ptrdiff_t at = line * line_size;
    sum_along<true>({at, size, negatives, shape.v, lanes}, sum);
    sum_along<false>(
        {at + last * size, -size, last + 1 - negatives, shape.v + last * lanes, -lanes}, sum);
  }
  if (shape.lines == 1) return integrate_v1(shape, result, shape.last_mass_weight, moments);

  TileVec across;
  IMEXLAB_EACH (i, tile_nodes) across[i] = all(0);
  for (int block = 0; block <= last; ++block) {
    const int first = shape.has_v2_axis ? first_line_of(sum, block) : 0;
    std::ptrdiff_t at = block * size + first * line_size;
    if (shape.has_v2_axis) {
      set_first_line(shape, sum.result, block, first);
      if (sum.stencil.L.values != nullptr) set_first_line(shape, sum.stencil.L, block, first);
      const Path path{at, line_size, shape.lines - first, shape.v + block * lanes, 0};
      (block < negatives ? sum_along<true> : sum_along<false>)(path, sum);
    }
    // The integrals over the lines, while the block is in the first-level cache.
    if (shape.drift_weight != nullptr) {
      integrate_sheared_lines(shape, result, block, first, marginal, across);
      continue;
    }
    TileVec mass, f;
    IMEXLAB_EACH (i, tile_nodes) mass[i] = f[i] = all(0);
    for (int line = first; line < shape.lines; ++line, at += line_size) {
      IMEXLAB_EACH (i, tile_nodes) {
        mass[i] = hn::Add(mass[i], f[i]);
        f[i] = load(result + at + i * lanes);
        across[i] = hn::MulAdd(all(shape.across_weight[line]), f[i], across[i]);
      }
    }
    IMEXLAB_EACH (i, tile_nodes) {
      store(hn::MulAdd(all(shape.mass_weight), mass[i], hn::Mul(all(shape.last_mass_weight), f[i])),
            marginal + block * line_size + i * lanes);
    }
  }
  integrate_v1(shape, marginal, 1, moments);
  IMEXLAB_EACH (i, tile_nodes) moments[i].across = total(across[i]);
  if (shape.drift_weight == nullptr) return;
  PerNode<RawMoments> of_drift;
  integrate_v1(shape, marginal + shape.blocks * line_size, 1, of_drift);
  IMEXLAB_EACH (i, tile_nodes) {
    moments[i].drift = of_drift[i].mass;
    moments[i].shear = of_drift[i].momentum;
  }
}

template <bool one_line>
HWY_INLINE void relax_lines(const TileShape shape, const SeparableTarget G,
                            const PerNode<double>& rate, double dt_a, Tile f, Tile K) {
  const int lines = one_line ? 1 : shape.lines;
  TileVec rates;
  IMEXLAB_EACH (i, tile_nodes) rates[i] = all(rate[i]);
  for (int block = 0; block < shape.blocks; ++block) {
    TileVec g, x;
    IMEXLAB_EACH (i, tile_nodes) g[i] = load(G.along + (i * shape.blocks + block) * lanes);
    const auto factor = [&](int i, int line) HWY_ATTR {
      return all(one_line ? 1 : G.factor[i * G.factor_stride + line]);
    };
    // G falls off towards the first line, so it is negligible from the first place where it is.
    int first = one_line ? 0 : f.first_line[block];
    for (; first > 0; f.first_line[block] = --first) {
      IMEXLAB_EACH (i, tile_nodes) x[i] = hn::Mul(g[i], factor(i, first - 1));
      if (all_within(x, G.negligible)) break;
    }
    if (!one_line && K.values != nullptr) set_first_line(shape, K, block, first);
    for (int line = first; line < lines; ++line) {
      const std::ptrdiff_t at = (block * lines + line) * line_size;
      TileVec star;
      IMEXLAB_EACH (i, tile_nodes) star[i] = load(f.values + at + i * lanes);
      IMEXLAB_EACH (i, tile_nodes)
        x[i] = hn::Mul(rates[i], hn::MulSub(g[i], factor(i, line), star[i]));
      if (K.values != nullptr) {
        IMEXLAB_EACH (i, tile_nodes) store(x[i], K.values + at + i * lanes);
      }
      IMEXLAB_EACH (i, tile_nodes)
        store(hn::MulAdd(all(dt_a), x[i], star[i]), f.values + at + i * lanes);
    }
  }
}

void relax(const TileShape& shape, const SeparableTarget& G, const PerNode<double>& rate,
           double dt_a, Tile f, Tile K) {
  if (shape.lines == 1) return relax_lines<true>(shape, G, rate, dt_a, f, K);
  relax_lines<false>(shape, G, rate, dt_a, f, K);
}

void trim(const TileShape& shape, Tile tile, double negligible) {
  for (int block = 0; block < shape.blocks && shape.has_v2_axis; ++block) {
    int line = tile.first_line[block];
    for (; line < shape.lines - 1; ++line) {
      const double* const values = tile.values + (block * shape.lines + line) * line_size;
      TileVec x;
      IMEXLAB_EACH (i, tile_nodes) x[i] = load(values + i * lanes);
      if (!all_within(x, negligible)) break;
    }
    set_first_line(shape, tile, block, line);
  }
}

void copy(Strided from, Strided to, std::size_t vectors) {
  for (std::size_t k = 0; k < vectors; ++k)
    store(load(from.first + k * from.stride), to.first + k * to.stride);
}

void reconstruct(const Stencil& stencil, std::size_t size) {
  const auto [left, centre, right] = stencil.tiles;
  for (std::size_t at = 0; at < size; at += line_size) {
    TileVec slope;
    derivative<Weno5>(Downwind<false>{left.values + at, centre.values + at, right.values + at}, {},
                      slope);
    IMEXLAB_EACH (i, tile_nodes) store(slope[i], stencil.L.values + at + i * lanes);
  }
}

TileKernels kernels() {
  return {lanes, explicit_sum, relax, relax_sheared, trim, normal_densities, copy, reconstruct};
}

}  // namespace imexlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace imexlab {
namespace detail {
namespace {

HWY_EXPORT(kernels);

std::int64_t chosen_target() {
  const auto targets = hwy::SupportedAndGeneratedTargets();
  const char* wanted = std::getenv("IMEXLAB_VECTOR_TARGET");
  if (wanted == nullptr || *wanted == '\0') return targets.front();
  std::string names;
  for (const std::int64_t target : targets) {
    if (std::string_view(wanted) == hwy::TargetName(target)) return target;
    names += fmt::format(" {}", hwy::TargetName(target));
  }
  throw std::invalid_argument(
      fmt::format("IMEXLAB_VECTOR_TARGET is {}, but this machine has only{}", wanted, names));
}

}  // namespace

TileKernels tile_kernels() {
  // A ChosenTarget of our own leaves the choice of other users of Highway alone.
  hwy::ChosenTarget chosen;
  chosen.Update(chosen_target());
  const auto& table = HWY_DISPATCH_TABLE(kernels);  // of one entry, if one target is compiled
  return table[std::size(table) == 1 ? 0 : chosen.GetIndex()]();
}

}  // namespace detail

std::string vector_target() { return hwy::TargetName(detail::chosen_target()); }

std::vector<std::string> vector_targets() {
  std::vector<std::string> names;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    names.emplace_back(hwy::TargetName(target));
  }
  return names;
}

}  // namespace imexlab
#endif
