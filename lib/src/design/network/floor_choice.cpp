#include "design/network/floor_choice.hpp"

#include "design/hardening.hpp"
#include "evaluate/plan.hpp"

namespace edgetune::detail {

void choose_floor(NetworkSubject& subject, const std::deque<Rival>& rivals, Measured& best) {
  if (subject.outages().spare.size() == 0) return;
  const Study& study = subject.study;
  study.context.begin("choosing a floor under the weights");
  const double iterations =
      Plan(study.context).failure_iterations(subject.space.topology.iteration_work(), best.score());
  Hardening hardening(subject.outages(),
                      {study.tuning ? study.tuning : study.validation, study.limits, iterations},
                      rivals);
  Vector start = best.weights();
  subject.reserve().raise(start);
  double least = infinity;
  for (const double share : {0.0, 0.5, 1.0, 2.0}) {
    Vector weights = start;
    for (const double floor = share * mean(start); double& weight : weights)
      weight = std::max(weight, floor);
    Measured floored{{{subject.space.project(std::move(weights))}}};
    tune(study, floored);
    const double score = hardening.review(floored);
    if (score < least) std::tie(best, least) = std::tie(floored, score);
    if (!hardening.is_too_brittle()) return;
  }
}

}  // namespace edgetune::detail
