#pragma once

#include "convert.hpp"

namespace edgetune::python {

void add_agents(py::module_& module);

}  // namespace edgetune::python
