find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS module.cpp agent.cpp convert.cpp pickling.cpp)
edgetune_compile_by_folder(_core)
# It only converts, and its templates are slow to optimize.
target_compile_options(_core PRIVATE -O1)
target_compile_definitions(_core PRIVATE EDGETUNE_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE edgetune_core edgetune_internals)
edgetune_export_only(_core "PyInit__core")
install(TARGETS _core DESTINATION edgetune COMPONENT python EXCLUDE_FROM_ALL)

# The tests import the package from the build, where its sources are linked beside the module.
set(package ${PROJECT_BINARY_DIR}/python/edgetune)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/edgetune edgetune/*.py)
foreach(source IN LISTS sources)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/edgetune/${source} ${package}/${source} SYMBOLIC)
endforeach()
