#include "sweep/oracle.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <mutex>
#include <nlohmann/json.hpp>

namespace peanut::sweep {
namespace {

using Json = nlohmann::json;

Json pair_of(Vec2 v) { return {v.x, v.y}; }

template <class Value>
Value entry(const std::vector<Value>& values, std::size_t i) {
  return values.empty() ? Value{} : values[i];
}

void add_flow(const Problem& given, std::size_t count, Json& question) {
  for (std::size_t i = 0; i < count; ++i) {
    const bool is_joined = !given.bodies.empty() && given.bodies[i] >= 0;
    question["body"].push_back(is_joined ? given.bodies[i] : -1 - static_cast<std::int64_t>(i));
    question["held"].push_back(entry(given.held, i));
    question["velocity"].push_back(pair_of(entry(given.motions, i).velocity));
    question["spin"].push_back(entry(given.motions, i).angular_velocity);
    question["force"].push_back(pair_of(entry(given.loads, i).force));
    question["torque"].push_back(entry(given.loads, i).torque);
    const auto [b1, b2, angle] = entry(given.squirmers, i);
    question["squirmers"].push_back({b1, b2, angle});
  }
  const Background& background = given.background;
  const auto [xx, xy, yx, yy] = background.gradient;
  const bool in_channel = question["domain"].contains("channel");
  question["gradient"] = {xx, xy, yx, yy};
  question["stream"] = pair_of(in_channel ? Vec2{} : background.velocity);
  if (in_channel && (background.sets_flux || background.velocity.x != 0))
    question["mean_velocity"] = background.velocity.x;
  question["wall_speeds"] = background.wall_speeds;
  question["pressure_gradient"] = background.pressure_gradient;
  question["container_spin"] = background.container_spin;
}

void add_conduction(const Case& problem, Json& question) {
  const Electrodes given = problem.electrodes.value_or(Electrodes{});
  for (std::size_t i = 0; i < problem.disks.size(); ++i) {
    // JSON has no infinity.
    question["share"].push_back(1 / (1 + problem.conductivities[i]));
    question["held"].push_back(entry(given.held, i));
    question["voltage"].push_back(entry(given.voltages, i));
    question["charge"].push_back(entry(given.charges, i));
  }
  question["fields"] =
      problem.electrodes ? Json::array({pair_of(given.applied_field)}) : Json{{1, 0}, {0, 1}};
  if (given.net_charge) question["net_charge"] = *given.net_charge;
}

Json question_of(const Case& problem) {
  const Options& options = problem.options;
  Json question{
      {"digits", std::lround(-std::log10(options.tolerance))},
      {"viscosity", options.viscosity},
      {"reference_length", options.reference_length.value_or(
                               std::ranges::max(problem.disks, {}, &Disk::radius).radius)},
      {"origin", {0, 0}},
      {"domain", Json::object()}};
  for (const auto& [center, radius] : problem.disks) {
    question["z"].push_back(pair_of(center));
    question["radii"].push_back(radius);
  }
  for (const Probe& probe : problem.probes) question["points"].push_back(pair_of(probe.point));
  Json& domain = question["domain"];
  if (const auto& box = options.box) domain["box"] = {box->lx, box->ly, box->tilt};
  if (const auto* plane = std::get_if<PlaneWall>(&options.walls)) {
    domain["wall"] = 0;
    question["origin"] = {0, plane->y};
  } else if (const auto* channel = std::get_if<Channel>(&options.walls)) {
    domain["channel"] = {channel->length, channel->upper - channel->lower};
    question["origin"] = {0, channel->lower};
  } else if (const auto* container = std::get_if<Container>(&options.walls)) {
    domain["container"] = container->radius;
    question["origin"] = pair_of(container->center);
  }
  if (problem.conducts()) {
    add_conduction(problem, question);
  } else {
    add_flow(problem.problem, problem.disks.size(), question);
  }
  return question;
}

}  // namespace

Oracle::Oracle(const std::string& command) {
  // No other oracle may inherit these pipes, or this one would never see their end.
  static std::mutex guard;
  const std::lock_guard lock(guard);
  std::array<int, 2> down{};
  std::array<int, 2> up{};
  if (pipe(down.data()) != 0 || pipe(up.data()) != 0)
    throw std::runtime_error("there are no pipes for the oracle");
  for (const int end : {down[0], down[1], up[0], up[1]}) fcntl(end, F_SETFD, FD_CLOEXEC);
  process_ = fork();
  if (process_ == 0) {
    dup2(down[0], STDIN_FILENO);
    dup2(up[1], STDOUT_FILENO);
    execl("/bin/sh", "sh", "-c", command.c_str(), nullptr);
    _exit(127);
  }
  close(down[0]);
  close(up[1]);
  questions_ = fdopen(down[1], "w");
  answers_ = fdopen(up[0], "r");
}

Oracle::~Oracle() {
  std::fclose(questions_);
  std::fclose(answers_);
  if (process_ > 0) waitpid(process_, nullptr, 0);
}

std::vector<Results> Oracle::solve(const Case& problem) {
  std::fprintf(questions_, "%s\n", question_of(problem).dump().c_str());
  std::fflush(questions_);
  std::string line;
  for (int letter = 0; (letter = std::fgetc(answers_)) != '\n'; line += static_cast<char>(letter)) {
    if (letter == EOF) throw std::runtime_error("the oracle has ended");
  }
  std::vector<Results> answers;
  for (const Json& answer : Json::parse(line)) {
    Results& results = answers.emplace_back();
    for (const auto& [name, values] : answer.items()) {
      for (const Json& pair : values)
        results[name].emplace_back(pair[0].get<double>(), pair[1].get<double>());
    }
  }
  return answers;
}

}  // namespace peanut::sweep
