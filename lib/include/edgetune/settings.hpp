// Every option by its name, described once. The program, the C interface and the Python package are
// all built on this table.
#pragma once

#include <edgetune/design.hpp>
#include <edgetune/mix.hpp>
#include <edgetune/verify.hpp>

namespace edgetune {

/// An option that several jobs have is set in the options of each.
struct Settings {
  /// One job's options, with the common control.
  template <class Options>
  Options controlled(Options options) const {
    options.control = control;
    return options;
  }
  void set_shift(const Shift& shift) {
    design.warm_start.shift = verify.warm_start.shift = solve.warm_start.shift = shift;
  }
  void set_link_losses(const std::vector<LinkLoss>& losses) {
    design.link_losses = verify.link_losses = solve.link_losses = losses;
  }

  ReadOptions read{};
  bool largest_component = false;
  DesignOptions design{};
  RateOptions rate{};
  VerifyOptions verify{};
  SolveOptions solve{};
  MixOptions mix{};
  OpfOptions opf{};
  RegressionOptions regression{};
  int experiment_runs = 500;  ///< For `reproduce`.
  Control control{};
};

struct Option {
  std::string_view name;
  std::string_view flag;   ///< The program's.
  std::string_view value;  ///< What its help calls the value; empty for a switch, which is 0 or 1.
  /// The commands that take it, between spaces. "read" is each that reads a network.
  std::string_view jobs;
  std::string help;
  /// Either may be null. A text that lists several words has commas between them.
  void (*set_number)(Settings&, double) = nullptr;
  void (*set_text)(Settings&, std::string_view) = nullptr;
  bool may_repeat = false;  ///< Then its flag may be given several times, for such a list.
};

EDGETUNE_API std::span<const Option> options();

/// They throw InputError for an unknown name, or a value of the wrong kind.
EDGETUNE_API void set_option(Settings& settings, std::string_view name, double value);
EDGETUNE_API void set_option(Settings& settings, std::string_view name, std::string_view value);

}  // namespace edgetune
