// What the opaque handles hold, and the guards that every C function passes through.
#pragma once

#include <edgetune/edgetune.h>

#include <edgetune/edgetune.hpp>
#include <nlohmann/json.hpp>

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

struct CallbackFailed {
  edgetune_status status;
};

template <class T>
T& required(T* pointer, std::string_view name) {
  if (pointer == nullptr) refuse("{} is null", name);
  return *pointer;
}

inline std::string_view text_of(const char* text, std::string_view name) {
  return &required(text, name);
}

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

/// Runs the body, and turns what it throws into a status and a message.
template <class Body>
edgetune_status guarded(edgetune_context* context, const Body& body) noexcept {
  if (context == nullptr) return EDGETUNE_BAD_INPUT;
  const auto failed = [&](edgetune_status status, const char* message) noexcept {
    try {
      context->text = message;
    } catch (const std::bad_alloc&) {
      context->text.clear();
    }
    return status;
  };
  try {
    body();
    return EDGETUNE_OK;
  } catch (const InputError& error) {
    return failed(EDGETUNE_BAD_INPUT, error.what());
  } catch (const Infeasible& error) {
    return failed(EDGETUNE_INFEASIBLE, error.what());
  } catch (const CallbackFailed& error) {
    return failed(error.status, "the local step returned a failure");
  } catch (const Cancelled& error) {
    return failed(EDGETUNE_CANCELLED, error.what());
  } catch (const std::bad_alloc&) {
    return failed(EDGETUNE_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return failed(EDGETUNE_NUMERICAL_FAILURE, error.what());
  } catch (...) {
    return failed(EDGETUNE_CANCELLED, "a callback threw");
  }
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
