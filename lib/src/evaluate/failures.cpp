#include "evaluate/failures.hpp"

#include "evaluate/plan.hpp"

namespace edgetune::detail {
namespace {

/// In lengths of an intact run. Most failures cost little,
constexpr double usual_length = 1.3;
/// and the slow mode of one that costs much has shown by now.
constexpr double telling_length = 3;
constexpr int most_shown = 3;

constexpr double given_up = RunLimits().iterations;

/// A run that is cut short is projected, and counts as given up where it would pass that.
double count_of(const RunCount& run, const Vector& errors, RunLimits limits) {
  if (limits.budget > 0) return run.smooth_iterations;
  if (run.converged) return run.iterations;
  return errors.empty() ? given_up
                        : std::min(given_up, projected_from_later_half(errors, limits.tolerance));
}

}  // namespace

FailureRuns::FailureRuns(const Outages& outages, const Problems& problems,
                         const Candidate& candidate, RunLimits limits, double length)
    : outages_(outages),
      problems_(problems),
      candidate_(candidate),
      limits_(limits),
      length_(length + 5),
      intact_(problems(candidate)) {
  limits_.lookahead = 0;
}

std::vector<FailureCount> FailureRuns::screen(double iterations) const {
  return screen(most_critical(iterations), iterations);
}

std::vector<FailureCount> FailureRuns::screen(const std::vector<int>& links,
                                              double iterations) const {
  const bool ranks = count(links) > 1 && outages_.average_problem;
  return run(links, ranks ? outages_.average_problem : problems_, 1,
             std::clamp(iterations, usual_length * length_, telling_length * length_));
}

/// A screening ranks links only roughly, so each round keeps fewer of them for more problems.
WorstFailure FailureRuns::worst() const {
  constexpr std::array<std::pair<int, int>, 2> rounds{{{60, 4}, {8, 10}}};
  const double share = Plan(intact_->context).failure_iterations(intact_->work, length_) / 4;
  const std::vector<int> suspects = most_critical(2 * share);
  // Nothing is worse than a stall, so a long search first looks for one among its chief suspects.
  if (count(suspects) > 5 * most_shown && count(suspects) < outages_.spare.size()) {
    const std::vector chief(suspects.begin(), suspects.begin() + most_shown);
    const auto first = run(chief, problems_, 1, telling_length * length_);
    const auto stalls = [](const FailureCount& count) { return count.iterations == given_up; };
    if (stalls(first[0]) && stalls(run({first[0].link}, problems_, 1, share / 2)[0]))
      return worst_among(first, false);
  }
  std::vector<FailureCount> counts = screen(suspects, 2 * share);
  const bool has_run_all = count(counts) == outages_.spare.size();
  int problems_so_far = count(counts) > 1 && outages_.average_problem ? 0 : 1;
  for (const auto& [most_links, most_problems] : rounds) {
    const double runs = share / std::min(counts[0].iterations, 2 * telling_length * length_);
    counts.resize(affordable(runs, 2, 1, std::min(count(counts), most_links)));
    const int problems = affordable(runs, count(counts), 1, std::min(intact_->size, most_problems));
    if (problems <= problems_so_far) continue;
    std::vector<int> links(counts.size());
    std::ranges::transform(counts, links.begin(), &FailureCount::link);
    counts = run(links, problems_, problems,
                 std::max(2 * share / count(links) / problems, telling_length * length_));
    problems_so_far = problems;
  }
  return worst_among(std::move(counts), has_run_all);
}

WorstFailure FailureRuns::worst_among(std::vector<FailureCount> counts, bool has_run_all) const {
  WorstFailure found{counts[0].iterations, !has_run_all || counts[0].is_projected};
  counts.resize(std::min(count(counts), most_shown));
  for (const FailureCount& failure : counts)
    found.links.push_back(outages_.spare.links[failure.link]);
  return found;
}

std::vector<int> FailureRuns::most_critical(double iterations) const {
  const int how_many = affordable(iterations, usual_length * length_, 1, outages_.spare.size());
  std::vector<int> links = indices(outages_.spare.size());
  if (how_many == count(links)) return links;
  const Vector criticality = outages_.criticality(candidate_, outages_.spare);
  std::ranges::partial_sort(links, links.begin() + how_many, std::greater(),
                            [&](int link) { return criticality[link]; });
  links.resize(how_many);
  return links;
}

std::vector<FailureCount> FailureRuns::run(const std::vector<int>& links, const Problems& problems,
                                           int how_many, double longest) const {
  RunLimits limits = limits_;
  limits.iterations = static_cast<int>(std::min(longest, given_up));
  std::vector<FailureCount> counts(links.size());
  for_each_run(
      intact_->context, count(links), intact_->work, intact_->is_reentrant, [&](int place) {
        Candidate failed = candidate_;
        failed.penalties.weights = outages_.spare.after_failure(links[place], failed.weights());
        const auto trials = problems(failed);
        trials->size = how_many;
        trials->set_parameters(failed.parameters.gamma, failed.parameters.theta);
        std::vector<Vector> errors(how_many);
        Vector each;
        bool is_projected = false;
        for (const RunCount& run : trials->run_all(limits, errors)) {
          is_projected = is_projected || !run.converged;
          each.push_back(count_of(run, errors[each.size()], limits));
        }
        counts[place] = {links[place], mean(each), is_projected};
      });
  std::ranges::stable_sort(counts, std::greater(), &FailureCount::iterations);
  return counts;
}

WorstFailure worst_failure_of(const Study& study, const Outages& outages,
                              const Candidate& candidate, const Measurement& tested) {
  if (outages.spare.size() == 0 || !tested.all_converged() || tested.budget > 0) return {};
  try {
    return FailureRuns(outages, study.test, candidate, study.limits, tested.mean()).worst();
  } catch (const NumericalError&) {
    return {};
  }
}

}  // namespace edgetune::detail
