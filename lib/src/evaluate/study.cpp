#include "evaluate/study.hpp"

namespace edgetune::detail {

Study Study::giving_up_at(double iterations) const {
  Study impatient = *this;
  impatient.limits.iterations = static_cast<int>(std::fmin(iterations, limits.iterations));
  return impatient;
}

std::unique_ptr<Trials> trials_on(const Study& study, const Candidate& candidate, Set set) {
  if (set == Set::tuning && !study.tuning) set = Set::validation;
  auto trials = (set == Set::tuning ? study.tuning
                 : set == Set::test ? study.test
                                    : study.validation)(candidate);
  trials->set = set;
  return trials;
}

Measurement validate(const Study& study, const Candidate& candidate, double to_beat) {
  constexpr double far_behind = 15;  // One run in a set of that many could still be made up for.
  return measure(*trials_on(study, candidate, Set::validation), candidate.parameters,
                 study.giving_up_at(far_behind * to_beat + 20).limits);
}

Measurement test(const Study& study, const Candidate& candidate, Curve curve) {
  if (!study.test) return {.set = Set::test, .limit = study.limits.iterations};
  return measure(*trials_on(study, candidate, Set::test), candidate.parameters, study.limits,
                 curve);
}

WorstCase worst_case_of(const Study& study, const Candidate& candidate, const Measurement& tested) {
  if (!tested.all_converged() || tested.budget > 0) return {};
  return study.worst_case ? study.worst_case(candidate, tested.mean())
                          : WorstCase{tested.longest()};
}

}  // namespace edgetune::detail
