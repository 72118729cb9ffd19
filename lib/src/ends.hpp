// What lies beyond each end of the domain. An end gives the three nodes that a stencil reads there,
// and a wall also gives the values on its face, so that exactly as much mass leaves it as arrives.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "imexlab/detail/system.hpp"

namespace imexlab::detail {

/// How a kernel orders the values at one node. Padding has no source, and the speed 0.
struct RowLayout {
  /// `source` is the index in VelocityGrid of each entry, or −1. An entry may stand for its mirror
  /// image in v₂ too.
  RowLayout(const VelocityGrid& velocities, std::vector<int> sources);

  /// The order of VelocityGrid itself.
  explicit RowLayout(const VelocityGrid& velocities);

  std::vector<int> source;
  std::vector<double> speed;      ///< v₁
  std::vector<double> mass_flux;  ///< the weight of each entry in ⟨v₁f⟩
  std::vector<int> mirror;        ///< the entry with −v₁
};

/// The rows of three nodes, by their distance from an end.
using Rows = std::array<const double*, 3>;

class End {
 public:
  virtual ~End() = default;

  /// From the rows inside the domain, computes those outside, and `face` and `excess` if there are
  /// any.
  virtual void close(const Rows& inside, const WallState& wall) = 0;

  [[nodiscard]] const Rows& outside() const { return outside_; }

  /// Of a wall: f on its face.
  [[nodiscard]] const std::vector<double>& face() const { return face_; }

  /// Of a wall: what must be added to the transport term of the nearest node, as a stencil over
  /// `outside` gives it, for the flux to be that of `face`.
  [[nodiscard]] const std::vector<double>& excess() const { return excess_; }

 protected:
  Rows outside_{};
  std::vector<double> face_, excess_;
};

/// The left one and the right one, or nulls if the domain is periodic. The arguments must outlive
/// them.
[[nodiscard]] std::array<std::unique_ptr<End>, 2> make_ends(const SpaceGrid& space,
                                                            const VelocityGrid& velocities,
                                                            Space derivative,
                                                            const RowLayout& layout);

}  // namespace imexlab::detail
