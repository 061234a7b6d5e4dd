// The layout of a history belongs to the checkpoint's format; see docs/files.md.
#include "dynamics/course.hpp"

#include "runtime/digest.hpp"

namespace peanut {
namespace {

// The history begins with the digests of the snapshot and of the frame's rates.
constexpr std::size_t digests = 2;

/// Cut to what a double holds.
double digest_of(std::initializer_list<std::span<const double>> parts) {
  Digest digest;
  for (const std::span<const double> part : parts) {
    for (const double value : part) {
      // A file loses the sign of zero.
      const auto bytes = std::bit_cast<std::array<char, sizeof value>>(value + 0.0);
      digest.add({bytes.data(), bytes.size()});
    }
  }
  return static_cast<double>(digest.hash >> 12U);
}

double digest_of(const Snapshot& snapshot) {
  return digest_of({std::array{snapshot.time}, coordinates_of(snapshot).values,
                    std::span(snapshot.history).subspan(1)});
}

/// Calls number(value) for each number of a course, in the order of the history. It may change
/// them.
template <class Number>
void visit(Course& course, std::size_t disks, const Number& number) {
  const auto converted = [&]<class Kind>(Kind& value) {
    auto real = static_cast<double>(value);
    number(real);
    value = static_cast<Kind>(real);
  };
  const auto count = [&](auto& items) {
    std::size_t size = items.size();
    converted(size);
    items.resize(size);
  };
  const auto complex = [&](Complex& value) {
    std::array parts{value.real(), value.imag()};
    std::ranges::for_each(parts, number);
    value = {parts[0], parts[1]};
  };
  const auto coordinates = [&](Coordinates& values) {
    if (values.disks() != disks) values = Coordinates(disks);
    std::ranges::for_each(values.values, number);
  };
  for (int* value : {&course.order, &course.failures, &course.trust.level,
                     &course.trust.solves_left, &course.stand_in.span, &course.stand_in.steps_left})
    converted(*value);
  for (double* value : {&course.next_step, &course.trust.residual, &course.trust.error})
    number(*value);
  coordinates(course.places);
  count(course.stand_in.offset.values);
  std::ranges::for_each(course.stand_in.offset.values, number);
  count(course.adams.times);
  std::ranges::for_each(course.adams.times, number);
  course.adams.rates.resize(course.adams.times.size());
  std::ranges::for_each(course.adams.rates, coordinates);
  count(course.bonds);
  for (Bond& bond : course.bonds) {
    std::ranges::for_each(bond.disks, converted);
    complex(bond.normal);
    bond.grip.closed = true;
    converted(bond.grip.stuck);
    number(bond.grip.drag);
    complex(bond.force);
  }
}

}  // namespace

void store(const Course& course, const Coordinates& rates, Snapshot& snapshot) {
  Course copy = course;
  snapshot.history = {0, digest_of({rates.values})};
  visit(copy, snapshot.disks.size(), [&](double& value) { snapshot.history.push_back(value); });
  snapshot.history[0] = digest_of(snapshot);
}

std::optional<Course> restored(const Snapshot& snapshot) {
  if (snapshot.history.size() <= digests || snapshot.history[0] != digest_of(snapshot)) return {};
  Course course;
  std::size_t next = digests;
  visit(course, snapshot.disks.size(), [&](double& value) { value = snapshot.history.at(next++); });
  return course;
}

bool has_rates(const Snapshot& snapshot, const Coordinates& rates) {
  return snapshot.history.at(1) == digest_of({rates.values});
}

}  // namespace peanut
