# The main library has these sources too, so that a program links only one of the two.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(edgetune_agent SHARED ${sources} ../c/agent.cpp ../src/dense/kernels.cpp
  ../src/admm/penalty_tuner.cpp)
edgetune_compile_by_folder(edgetune_agent)
edgetune_publish(edgetune_agent agent)
set_target_properties(edgetune_agent PROPERTIES OUTPUT_NAME edgetune-agent
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_include_directories(edgetune_agent PRIVATE ../include ../src)
target_link_libraries(edgetune_agent PRIVATE Eigen3::Eigen)
target_compile_definitions(edgetune_agent PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
target_compile_options(edgetune_agent PRIVATE -fopenmp-simd -ffp-contract=fast -fno-math-errno)
if(SKBUILD OR EDGETUNE_BUILD_FUZZERS)
  set_target_properties(edgetune_agent PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
