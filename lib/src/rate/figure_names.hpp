// The figures by name, for JSON, C and Python.
#pragma once

#include <edgetune/rate.hpp>

#include <array>

namespace edgetune::detail {

struct NamedFigure {
  const char* name;
  double Rates::*member;
};

inline constexpr std::array<NamedFigure, 19> named_figures{{
    {"lambda2", &Rates::lambda2},
    {"lambda_max", &Rates::lambda_max},
    {"max_degree", &Rates::max_degree},
    {"mean_degree", &Rates::mean_degree},
    {"paper_rate", &Rates::paper_rate},
    {"paper_gap", &Rates::paper_gap},
    {"paper_gamma", &Rates::paper_gamma},
    {"paper_rate_at_gamma", &Rates::paper_rate_at_gamma},
    {"paper_gap_at_gamma", &Rates::paper_gap_at_gamma},
    {"certified_rate", &Rates::certified_rate},
    {"certified_gap", &Rates::certified_gap},
    {"best_certified_rate", &Rates::best_certified_rate},
    {"best_certified_gap", &Rates::best_certified_gap},
    {"best_certified_gamma", &Rates::best_certified_gamma},
    {"best_certified_theta", &Rates::best_certified_theta},
    {"global_rate", &Rates::global_rate},
    {"global_gap", &Rates::global_gap},
    {"exact_rate", &Rates::exact_rate},
    {"exact_gap", &Rates::exact_gap},
}};

}  // namespace edgetune::detail
