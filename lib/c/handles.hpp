// What the opaque handles hold.
#pragma once

#include <edgetune/edgetune.h>

#include <edgetune/edgetune.hpp>
#include <nlohmann/json.hpp>

#include "guard.hpp"
#include "support/basics.hpp"

struct edgetune_context : edgetune::Settings {
  std::string text;  // The last message, or the last text that was asked for.
};

struct edgetune_network {
  edgetune::Network network;
};

struct edgetune_problem {
  edgetune::ConsensusProblem problem;
};

struct edgetune_weights {
  edgetune::Weighting weighting;
  edgetune::Rates rates{};
  double iterations = edgetune::Rates::unknown;
  double upper_bound = edgetune::Rates::unknown;
  const char* outcome = "";
  std::optional<edgetune::Report> report{};
  double worst_iterations = edgetune::Rates::unknown;
};

struct edgetune_report {
  edgetune::Report report;
  nlohmann::json values;
  std::optional<edgetune::Weighting> fastest{};
};

namespace edgetune::c {

using detail::refuse;

template <class T>
std::vector<T> array_of(const T* values, std::int64_t size, std::string_view name) {
  if (size < 0) refuse("the size of {} is {}", name, size);
  return size == 0 ? std::vector<T>() : std::vector<T>(&required(values, name), values + size);
}

inline bool is_number(const nlohmann::json& value) {
  return !value.is_string() && !value.is_structured();
}

inline double number_of(const nlohmann::json& value) {
  return value.is_null()      ? Rates::unknown
         : value.is_boolean() ? static_cast<double>(value.get<bool>())
                              : value.get<double>();
}

template <class Body>
edgetune_status guarded(edgetune_context* context, const Body& body) noexcept {
  return context == nullptr ? EDGETUNE_BAD_INPUT : status_of(context->text, body);
}

/// The handle is null unless `make` succeeds.
template <class Handle, class Make>
edgetune_status create(edgetune_context* context, Handle** handle, const Make& make) noexcept {
  return guarded(context, [&] {
    required(handle, "the place for the result") = nullptr;
    *handle = std::make_unique<Handle>(make()).release();
  });
}

inline const Network& network_of(const edgetune_network* network) {
  return required(network, "network").network;
}

inline const Weighting& weighting_of(const edgetune_weights* weights) {
  return required(weights, "weights").weighting;
}

inline const ConsensusProblem& problem_of(const edgetune_problem* problem) {
  return required(problem, "problem").problem;
}

}  // namespace edgetune::c
