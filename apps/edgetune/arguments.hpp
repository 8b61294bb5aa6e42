#pragma once

#include <edgetune/edgetune.hpp>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace edgetune::app {

class Invocation;

/// The command line, as it was typed. Each command reads the part that it offers.
struct Arguments {
  int (*command)(Invocation&) = nullptr;

  /// How often an option of the library's table was given.
  int times_given(std::string_view name) const {
    return static_cast<int>(std::ranges::count(given, name));
  }

  Settings settings;
  std::vector<std::string_view> given;

  std::string network;
  std::vector<std::string> weights;
  std::string curvature;
  std::string data;
  std::string problem;  ///< A file, or for `verify` the name of a test problem.
  std::string test;
  std::string shift;
  std::string state;
  std::string loss_table;
  std::vector<std::string> without;
  std::optional<int> instance;
  int dimension = 1;
  std::optional<int> diameter;
  std::string family;
  std::vector<double> sizes;

  std::string output;  ///< -o, --trace or --gradient
  std::string folder;
  std::string report;
  std::uint64_t seed = 1;
  int threads = 0;
  bool quiet = false;
  bool json = false;
};

/// Nothing once it has printed the help or the version. Bad usage throws InputError.
std::optional<Arguments> parse_arguments(int argc, char** argv);
/// The same for edgetune-mpi, whose options are those of `solve`.
std::optional<Arguments> parse_mpi_arguments(int argc, char** argv);

}  // namespace edgetune::app
