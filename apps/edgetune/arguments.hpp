#pragma once

#include <edgetune/edgetune.hpp>

#include <optional>
#include <string>
#include <vector>

namespace edgetune::app {

class Invocation;

/// The command line, as it was typed. Each command reads the part that it offers.
struct Arguments {
  int (*command)(Invocation&) = nullptr;

  std::string network;
  ReadOptions read;
  bool largest_component = false;
  std::vector<std::string> groupings;
  std::vector<std::string> weights;
  std::vector<std::string> objectives;
  std::string curvature;
  std::string data;
  std::optional<double> gamma;
  std::optional<double> theta;
  bool symmetric = false;
  bool no_certificate = false;
  std::optional<double> time_limit;
  std::optional<int> runs;
  double tolerance = 1e-6;
  double abs_tol = 0;
  double loss = 0;
  std::string links;
  bool redundant = false;
  std::string rule = "stochastic";
  bool lazy = false;
  std::string method = "whadmm";
  std::string effort = "normal";
  std::optional<int> max_iterations;
  std::string problem;  ///< A file, or for `verify` the name of a test problem.
  std::vector<std::string> metrics;
  std::optional<int> instance;
  std::optional<int> areas;
  OpfOptions opf;
  RegressionOptions regression;
  double ridge = VerifyOptions().ridge;
  std::string family;
  std::vector<double> sizes;

  std::string output;  ///< -o or --trace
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
