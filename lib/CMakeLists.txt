# Spectra is only headers, and its package may ask for another Eigen than the one above.
find_path(SPECTRA_INCLUDE_DIR Spectra/SymEigsSolver.h REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(pugixml REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)
# Debian ships two CMake packages named NLopt, and either may be found. This is the C library.
find_path(NLOPT_INCLUDE_DIR nlopt.h REQUIRED)
find_library(NLOPT_LIBRARY nlopt REQUIRED)
find_path(UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)

# The objects. What links them sees the public headers, and only `edgetune_internals` shows the rest.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp agent/*.cpp)
add_library(edgetune_core OBJECT ${sources})
edgetune_compile_by_folder(edgetune_core)
add_library(edgetune_internals INTERFACE)
target_include_directories(edgetune_internals INTERFACE src .)
target_link_libraries(edgetune_internals INTERFACE fmt::fmt nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX
  Threads::Threads)
target_include_directories(edgetune_core PUBLIC include)
target_include_directories(edgetune_core SYSTEM PRIVATE ${NLOPT_INCLUDE_DIR} ${UTF8PROC_INCLUDE_DIR}
  ${NANOFLANN_INCLUDE_DIR} ${SPECTRA_INCLUDE_DIR})
target_compile_definitions(edgetune_core PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
target_compile_options(edgetune_core PRIVATE -ffp-contract=fast -fno-math-errno)
target_link_libraries(edgetune_core PRIVATE edgetune_internals Eigen3::Eigen
  pugixml::pugixml ZLIB::ZLIB ${NLOPT_LIBRARY} ${UTF8PROC_LIBRARY})

# What users link. It is shared, so that its dependencies are no concern of theirs.
file(GLOB sources CONFIGURE_DEPENDS c/*.cpp)
add_library(edgetune SHARED ${sources})
edgetune_compile_by_folder(edgetune)
edgetune_publish(edgetune edgetune)
target_link_libraries(edgetune PRIVATE edgetune_core edgetune_internals)

if(EDGETUNE_BUILD_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(EDGETUNE_BUILD_MPI AND MPI_FOUND)
  add_library(edgetune_mpi STATIC mpi/share.cpp mpi/distributed.cpp)
  edgetune_compile_by_folder(edgetune_mpi)
  target_include_directories(edgetune_mpi PUBLIC include mpi/include)
  target_link_libraries(edgetune_mpi PUBLIC MPI::MPI_CXX PRIVATE edgetune_internals)
endif()
if(EDGETUNE_BUILD_PYTHON)
  add_subdirectory(python)
endif()
