#include "report/idle_options.hpp"

#include <algorithm>

#include "admm/method.hpp"
#include "problem/problem_data.hpp"

namespace edgetune::detail {
namespace {

void note_idle(bool is_idle, std::string_view reason, std::string_view option, Document& document) {
  if (is_idle) document.note(fmt::format("{}, so `{}` has no effect", reason, option));
}

template <class Options>
void note_idle_abs_tol(const Options& options, const ConsensusProblem* problem, bool by_residuals,
                       Document& document) {
  if (options.abs_tol == 0 || (problem != nullptr && ProblemData::of(*problem).is_black_box()))
    return;
  note_idle(problem == nullptr || options.budget > 0,
            problem == nullptr ? "the random problems on a network have no units"
                               : "`budget` ends the runs",
            "abs_tol", document);
  if (problem != nullptr && options.budget == 0 && by_residuals) document.note(no_true_error_note);
}

}  // namespace

void note_idle_options(const DesignOptions& options, const Groups& groups,
                       const ConsensusProblem* problem, bool by_residuals, Document& document) {
  constexpr std::string_view kept = "`weights` keeps the weights";
  note_idle(options.weights && is_spectral(options.objective), kept, "objective", document);
  note_idle(options.metric && (options.weights || problem == nullptr),
            problem == nullptr ? "a network has no variables to fit" : kept, "metric", document);
  note_idle(options.redundant &&
                (options.weights || (problem != nullptr && !ProblemData::of(*problem).network)),
            options.weights ? kept : "without a network no link can take over from another",
            "redundant", document);
  if (avoids_listed_links(groups, options.link_losses)) document.note(avoided_links_note);
  if (options.redundant && options.budget > 0) {
    document.note(
        "the design is for its error after the worst failure, but a `budget` leaves no count to "
        "show; solve's `without` runs one");
  }
  note_idle_abs_tol(options, problem, by_residuals, document);
}

void note_idle_options(const VerifyOptions& options, const ConsensusProblem* problem,
                       bool by_residuals, Document& document) {
  constexpr std::string_view given = "with `weights` nothing is designed";
  const VerifyOptions usual;
  const bool has_objectives = options.objectives != usual.objectives;
  const bool is_mixing = options.method != Algorithm::whadmm;
  const bool designs = options.weights.empty();
  note_idle(has_objectives && is_mixing, "`method` races mixing matrices beside the fastest WHADMM",
            "objective", document);
  note_idle(has_objectives && !is_mixing && !designs &&
                std::ranges::count(options.objectives, Objective::worst_case) == 0,
            given, "objective", document);
  note_idle(!options.metrics.empty() && !designs, given, "metric", document);
  note_idle(options.time_limit != usual.time_limit && !is_mixing && !designs, given, "time_limit",
            document);
  note_idle(options.ridge != usual.ridge && options.problem == TestProblem::averaging,
            "only least-squares and logistic have a ridge term to set", "ridge", document);
  note_idle_abs_tol(options, problem, by_residuals, document);
}

}  // namespace edgetune::detail
