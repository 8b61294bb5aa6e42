#pragma once

#include <chrono>
#include <cmath>

#include "arguments.hpp"
#include "flags.hpp"
#include "progress_bar.hpp"

namespace edgetune::app {

/// What the commands share: the inputs that the arguments name, and the two output streams.
class Invocation {
 public:
  /// Checks the output path, before any work.
  explicit Invocation(const Arguments& arguments);

  const Arguments& arguments() const { return arguments_; }
  /// Once the input has been read.
  const Shift& shift() const { return shift_; }
  /// Of --time-limit, once the input has been read, and without what writing will need.
  double time_left() const;

  Network read_network();
  /// A network alone, a problem file, or the --problem file over a network.
  std::variant<Network, ConsensusProblem> read_input();
  Grouping grouping() const;
  /// A heuristic's name or a file's, on a network or a problem.
  template <class Input>
  Weighting weights(const Input& input, const std::string& name, Grouping grouping) {
    const std::optional<Heuristic> kind = heuristic(name);
    return kind ? make_weights(input, *kind, grouping, control()) : read_weights(name, input);
  }
  /// The one --weights of a command that takes one; uniform without it.
  template <class Input>
  Weighting weights(const Input& input) {
    return weights(input, only_weights(), grouping());
  }
  template <class Input>
  std::vector<LinkLoss> link_losses(const Input& input) const {
    return has_loss_table() ? read_loss(arguments_.loss_table, input) : std::vector<LinkLoss>();
  }
  std::optional<Curvature> curvature(const Network& network) const;
  std::optional<ConsensusProblem> test();
  Control control();

  /// Notes wait for the result, so that a failure gives one message and nothing else.
  void note(std::string text);
  /// Adds a note if some node's q lies outside the curvature.
  void check_curvature(const Network& network, const std::vector<double>& q,
                       const Curvature& curvature, std::string_view consequence);
  /// The notes, and then the text or the JSON, as --json says.
  void print(const Report& report);

 private:
  /// Nothing for the name of a file.
  static std::optional<Heuristic> heuristic(const std::string& name);
  std::string only_weights();
  bool has_loss_table() const;
  Network prepared(Network network);
  void refuse_network_options() const;

  const Arguments& arguments_;
  Shift shift_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::optional<ProgressBar> bar_;
  std::vector<std::string> notes_;
};

}  // namespace edgetune::app
