// Between the library's structs and the plain dictionaries and arrays that the package trades in.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <edgetune/edgetune.hpp>

namespace edgetune::python {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::vector<T> to_vector(const py::handle& values) {
  const auto array = values.cast<Array<T>>();
  return {array.data(), array.data() + array.size()};
}

template <class Values>
auto to_array(const Values& values) {
  return Array<typename Values::value_type>(std::ssize(values), values.data());
}

SparseMatrix matrix_from(const py::handle& triplets);
std::optional<Curvature> curvature_from(const py::handle& ends);
Weighting weighting_from(const py::handle& weights);
std::vector<QuadraticNode> quadratics_from(const py::handle& nodes);

py::object to_python(const std::optional<Curvature>& curvature);
py::dict to_dict(const Report& report);
py::dict to_dict(const Weighting& weighting);
py::dict to_dict(const RateSummary& rates);
py::dict to_dict(const Design& design);
py::dict to_dict(const ProblemDesign& design);
py::dict to_dict(const Mixing& mixing);
py::dict to_dict(const Race& race);
py::dict to_dict(const Solution& solution);

}  // namespace edgetune::python
