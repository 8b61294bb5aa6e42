#include "support/cgroup.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "support/basics.hpp"
#include "support/function_ref.hpp"

namespace edgetune::detail {
namespace {

using Path = std::filesystem::path;

bool lists(const std::string& commas, const std::string& controller) {
  return (',' + commas + ',').find(',' + controller + ',') != std::string::npos;
}

/// Each line is "number:controllers:group". Version 2 has no controllers there.
std::string own_group(const Path& system, const std::string& controller) {
  std::ifstream file(system / "proc/self/cgroup");
  for (std::string number, names, group;
       getline(file, number, ':') && getline(file, names, ':') && getline(file, group);) {
    if (lists(names, controller)) return group;
  }
  return "/";
}

/// The kernel writes a blank or a backslash in a path as a backslash and three octal digits.
std::string unescaped(const std::string& field) {
  std::string path;
  for (std::size_t at = 0; at < field.size(); ++at) {
    const bool is_escape = field[at] == '\\' && at + 3 < field.size() &&
                           field.find_first_not_of("01234567", at + 1) > at + 3;
    path +=
        is_escape ? static_cast<char>(std::stoi(field.substr(at + 1, 3), nullptr, 8)) : field[at];
    if (is_escape) at += 3;
  }
  return path;
}

/// A mount shows the groups below one of them, which in a container is mostly the process's own.
double least_limit(const Path& system, const std::string& controller,
                   FunctionRef<double(const Path&)> limit_in) {
  double least = infinity;
  std::ifstream mounts(system / "proc/self/mountinfo");
  for (std::string line; getline(mounts, line);) {
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) continue;
    std::string skipped;
    std::string top;
    std::string place;
    std::string type;
    std::string options;
    std::istringstream(line) >> skipped >> skipped >> skipped >> top >> place;
    std::istringstream(line.substr(dash)) >> skipped >> type >> skipped >> options;
    if (type == "cgroup" && !lists(options, controller)) continue;
    Path folder = system / Path(unescaped(place)).relative_path();
    least = std::min(least, limit_in(folder));
    for (const Path& step : Path(own_group(system, type == "cgroup" ? controller : ""))
                                .lexically_relative(unescaped(top))) {
      if (step == "..") break;
      least = std::min(least, limit_in(folder /= step));
    }
  }
  return least;
}

/// Infinite for "max", for -1, and for a file that is not there.
double number_from(std::istream&& file) {
  double value = 0;
  return file >> value && value > 0 ? value : infinity;
}

}  // namespace

double cgroup_bytes(const Path& system) {
  return least_limit(system, "memory", [](const Path& group) {
    return std::min(number_from(std::ifstream(group / "memory.max")),
                    number_from(std::ifstream(group / "memory.limit_in_bytes")));
  });
}

double cgroup_cores(const Path& system) {
  return least_limit(system, "cpu", [](const Path& group) {
    double quota = 0;
    if (double period = 0; std::ifstream(group / "cpu.max") >> quota >> period)
      return quota / period;
    quota = number_from(std::ifstream(group / "cpu.cfs_quota_us"));
    return quota == infinity ? infinity
                             : quota / number_from(std::ifstream(group / "cpu.cfs_period_us"));
  });
}

}  // namespace edgetune::detail
