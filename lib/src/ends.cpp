#include "ends.hpp"

#include <numeric>

#include "reconstruction.hpp"

namespace imexlab::detail {
namespace {

std::vector<int> indices(int count) {
  std::vector<int> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// The nearest node is repeated.
class FreeFlow final : public End {
 public:
  void close(const Rows& inside, const WallState& /*wall*/) override { outside_.fill(inside[0]); }
};

class ComputedEnd : public End {
 protected:
  explicit ComputedEnd(const RowLayout& layout) : layout_(layout) {
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      rows_[k].resize(layout.source.size());
      outside_[k] = rows_[k].data();
    }
  }

  const RowLayout& layout_;
  std::array<std::vector<double>, 3> rows_;
};

/// f(−x, v₁) = f(x, −v₁), which keeps the order of the stencil.
class Mirror final : public ComputedEnd {
 public:
  explicit Mirror(const RowLayout& layout) : ComputedEnd(layout) {}

  void close(const Rows& inside, const WallState& /*wall*/) override {
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      for (std::size_t j = 0; j < rows_[k].size(); ++j) rows_[k][j] = inside[k][layout_.mirror[j]];
    }
  }
};

/// Maxwell's wall sends back the share α of the gas as its own Maxwellian, and reflects the rest.
/// Beyond it, f continues along a straight line if it arrives, and by odd reflection about its
/// value on the face if it leaves. That is of second order in Δx.
class DiffuseWall final : public ComputedEnd {
 public:
  /// `inward` is the sign of the velocities that leave the wall.
  DiffuseWall(const RowLayout& layout, const VelocityGrid& velocities, Space derivative, double dx,
              double inward)
      : ComputedEnd(layout), velocities_(velocities), derivative_(derivative), dx_(dx) {
    face_ = excess_ = maxwellian_ = rows_[0];
    for (int j = 0; j < std::ssize(layout.source); ++j) {
      if (layout.source[j] < 0) continue;
      std::vector<Run>& runs = inward * layout.speed[j] > 0 ? leaving_ : arriving_;
      if (runs.empty() || runs.back().end != j) runs.push_back({j, j});
      ++runs.back().end;
    }
  }

  void close(const Rows& inside, const WallState& wall) override {
    if (wall.T != emitted_.T || wall.u2 != emitted_.u2) find_maxwellian(wall);
    switch (derivative_) {
      case Space::weno5:
        return close_for<Space::weno5>(inside, wall.accommodation);
      case Space::weno3:
        return close_for<Space::weno3>(inside, wall.accommodation);
      case Space::upwind1:
        return close_for<Space::upwind1>(inside, wall.accommodation);
      default:
        return close_for<Space::upwind5>(inside, wall.accommodation);
    }
  }

 private:
  struct Run {
    int begin, end;
  };

  /// The wall's Maxwellian, scaled so that it cancels an arriving mass flux of 1.
  void find_maxwellian(const WallState& wall) {
    std::vector<double> M(velocities_.size());
    velocities_.gaussian({1, 0, wall.T, wall.T, wall.u2}, M);
    double flux = 0;
    for (const auto [begin, end] : leaving_) {
      for (int j = begin; j < end; ++j)
        flux += layout_.mass_flux[j] * (maxwellian_[j] = M[layout_.source[j]]);
    }
    for (double& value : maxwellian_) value /= -flux;
    emitted_ = wall;
  }

  /// A limited slope: about `near` where f is smooth, and almost 0 if `near` spans a jump.
  template <Space space>
  static double limited_slope(double near, double far) {
    if constexpr (space == Space::upwind5) return near;
    return near * (2 * far * far + weno_epsilon) / (near * near + far * far + weno_epsilon);
  }

  template <Space space>
  void close_for(const Rows& inside, double alpha) {
    const double *f0 = inside[0], *f1 = inside[1], *f2 = inside[2];
    double *g0 = rows_[0].data(), *g1 = rows_[1].data(), *g2 = rows_[2].data();
    double* const face = face_.data();
    double* const excess = excess_.data();
    const double* const speed = layout_.speed.data();
    double arrived = 0;
    for (const Run run : arriving_) {
#pragma omp simd
      for (int j = run.begin; j < run.end; ++j) {
        const double slope = limited_slope<space>(f0[j] - f1[j], f1[j] - f2[j]);
        g0[j] = f0[j] + slope;
        g1[j] = g2[j] = g0[j] + slope;
        face[j] = reconstruct(space, f2[j], f1[j], f0[j], g0[j], g1[j]);
      }
      for (int j = run.begin; j < run.end; ++j) arrived += layout_.mass_flux[j] * face[j];
    }
    for (const Run run : leaving_) {
      for (int j = run.begin; j < run.end; ++j)
        face[j] = alpha * arrived * maxwellian_[j] + (1 - alpha) * face[layout_.mirror[j]];
#pragma omp simd
      for (int j = run.begin; j < run.end; ++j) {
        g0[j] = 2 * face[j] - f0[j];
        g1[j] = 2 * face[j] - f1[j];
        g2[j] = 2 * face[j] - f2[j];
        const double by_stencil = reconstruct(space, g2[j], g1[j], g0[j], f0[j], f1[j]);
        excess[j] = std::abs(speed[j]) * (by_stencil - face[j]) / dx_;
      }
    }
  }

  const VelocityGrid& velocities_;
  Space derivative_;
  double dx_;
  std::vector<Run> arriving_, leaving_;
  std::vector<double> maxwellian_;
  WallState emitted_{.T = NAN};  ///< whose Maxwellian that is
};

}  // namespace

RowLayout::RowLayout(const VelocityGrid& velocities)
    : RowLayout(velocities, indices(velocities.size())) {}

RowLayout::RowLayout(const VelocityGrid& velocities, std::vector<int> sources)
    : source(std::move(sources)),
      speed(source.size()),
      mass_flux(source.size()),
      mirror(indices(static_cast<int>(source.size()))) {
  const int nv = velocities.nv;
  std::vector<int> place(velocities.size(), -1);
  for (int j = 0; j < std::ssize(source); ++j) {
    if (source[j] >= 0) place[source[j]] = j;
  }
  for (int j = 0; j < std::ssize(source); ++j) {
    if (source[j] < 0) continue;
    const auto [line, along] = std::div(source[j], nv);
    const bool twice = velocities.has_v2_axis() && place[(nv - 1 - line) * nv + along] < 0;
    speed[j] = velocities.v[along];
    mass_flux[j] = (twice ? 2 : 1) * velocities.mass_weight[line] * speed[j];
    mirror[j] = place[line * nv + nv - 1 - along];
  }
}

std::array<std::unique_ptr<End>, 2> make_ends(const SpaceGrid& space,
                                              const VelocityGrid& velocities, Space derivative,
                                              const RowLayout& layout) {
  std::array<std::unique_ptr<End>, 2> ends;
  for (std::size_t side = 0; side < 2 && !space.periodic; ++side) {
    if (space.ends[side] == Side::Kind::free_flow) {
      ends[side] = std::make_unique<FreeFlow>();
    } else if (space.ends[side] == Side::Kind::specular) {
      ends[side] = std::make_unique<Mirror>(layout);
    } else {
      ends[side] = std::make_unique<DiffuseWall>(layout, velocities, derivative, space.dx,
                                                 side == 0 ? 1 : -1);
    }
  }
  return ends;
}

}  // namespace imexlab::detail
