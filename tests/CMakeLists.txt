find_package(Catch2 REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(edgetune-tests ${sources} helpers/fixtures.cpp helpers/swarm.cpp fuzz/parsers.cpp
  fuzz/agent_parsers.cpp)
edgetune_compile_by_folder(edgetune-tests AS_ONE)
target_include_directories(edgetune-tests PRIVATE .)
target_compile_definitions(edgetune-tests PRIVATE
  EDGETUNE_FUZZ_CORPUS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus")
# The work is done in the library, and optimizing the assertions would double the build.
target_compile_options(edgetune-tests PRIVATE -O0)
target_link_libraries(edgetune-tests PRIVATE edgetune_core edgetune_internals Threads::Threads)
if(Catch2_VERSION VERSION_LESS 3)
  target_sources(edgetune-tests PRIVATE helpers/catch2_main.cpp)
  target_link_libraries(edgetune-tests PRIVATE Catch2::Catch2)
else()
  target_link_libraries(edgetune-tests PRIVATE Catch2::Catch2WithMain)
endif()

foreach(part support network spectral problem admm agent rate evaluate design verify read store)
  add_test(NAME ${part} COMMAND edgetune-tests [${part}])
endforeach()
