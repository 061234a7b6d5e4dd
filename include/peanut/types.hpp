// Plain values shared by the whole API. Any consistent units; counter-clockwise is positive.
#pragma once

#include <variant>

namespace peanut {

struct Vec2 {
  double x = 0;
  double y = 0;
};

struct Disk {
  Vec2 center{};
  double radius = 1;
};

/// Applied to a disk, which passes it on to the fluid.
struct Load {
  Vec2 force{};
  double torque = 0;
};

struct Motion {
  Vec2 velocity{};
  double angular_velocity = 0;
};

/// A symmetric, traceless tensor: yy = -xx and yx = xy.
struct Stress {
  double xx = 0;
  double xy = 0;
};

/// The flow u = (xx x + xy y, yx x + yy y). Its trace must vanish.
struct Gradient {
  double xx = 0;
  double xy = 0;
  double yx = 0;
  double yy = 0;
};

/// A periodic cell with edges (lx, 0) and (tilt, ly).
struct Box {
  double lx = 0;
  double ly = 0;
  double tilt = 0;
};

/// A wall along x, with the fluid above it.
struct PlaneWall {
  double y = 0;
};

/// Two walls along x, between which the fluid and the disks repeat after `length`.
struct Channel {
  double length = 0;
  double lower = 0;
  double upper = 0;
};

/// A circular wall around the disks.
struct Container {
  Vec2 center{};
  double radius = 0;
};

/// None, or one kind of no-slip boundary.
using Walls = std::variant<std::monostate, PlaneWall, Channel, Container>;

/// Tangential slip b1 sin(theta - angle) + b2 sin 2(theta - angle).
struct Squirmer {
  double b1 = 0;
  double b2 = 0;
  double angle = 0;
};

}  // namespace peanut
