#pragma once

#include <functional>

#include "runtime/once.hpp"
#include "stokes/problem/difference.hpp"

namespace peanut::stokes {

/// The flow of a finished solve. A subclass gives the disturbance; this adds units, the background
/// and the insides of the disks.
class Field {
 public:
  /// The disturbance at points of the fluid, in the geometry's units and within its cell.
  using Sampler = std::function<std::vector<FlowSample>(std::span<const Complex>)>;

  Field(std::shared_ptr<const Geometry> geometry, std::shared_ptr<const Loading> loading,
        Outcome outcome)
      : geometry_(std::move(geometry)),
        loading_(std::move(loading)),
        outcome_(std::move(outcome)) {}
  Field(const Field&) = delete;
  Field& operator=(const Field&) = delete;
  virtual ~Field() = default;

  [[nodiscard]] Flow flow_at(std::span<const Vec2> points) const;
  /// In input order. The user's functions are asked again.
  [[nodiscard]] std::vector<double> boundary_residuals() const;
  /// The same against the modes that the solve took from those functions, which may since have
  /// changed or gone. It is measured once.
  [[nodiscard]] const std::vector<double>& kept_residuals() const;

  [[nodiscard]] const Geometry& geometry() const { return *geometry_; }
  [[nodiscard]] const Loading& loading() const { return *loading_; }
  [[nodiscard]] const Outcome& outcome() const { return outcome_; }

 protected:
  [[nodiscard]] virtual Sampler sampler(bool with_pressure) const = 0;

 private:
  using SurfaceValues = std::vector<Complex> (Loading::*)(Index, std::span<const double>) const;
  [[nodiscard]] std::vector<double> residuals_against(SurfaceValues surface_values) const;
  void fill_disks(std::span<const Vec2> points, std::span<const Complex> wrapped, Flow& flow) const;
  void fill_walls(std::span<const Vec2> points, Flow& flow) const;
  /// Where to check the walls that are near a disk, or within `reach` of its centre.
  [[nodiscard]] std::vector<Complex> wall_nodes(Index disk, double reach) const;
  void add_background(std::span<const Vec2> points, Flow& flow) const;
  [[nodiscard]] std::vector<double> check_angles(Index disk) const;

  std::shared_ptr<const Geometry> geometry_;
  std::shared_ptr<const Loading> loading_;
  Outcome outcome_;
  /// With pressure.
  Lazy<Sampler> sampler_;
  Lazy<std::vector<double>> residuals_;
};

}  // namespace peanut::stokes
