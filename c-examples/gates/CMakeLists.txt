# A conformance gate for CMake and CTest. It also fails if the IDCT's output changes.
#
#     cmake -B build    # add -DCMAKE_C_FLAGS=-DTRUNCATE for a broken IDCT
#     cmake --build build
#     ctest --test-dir build --output-on-failure
#     cmake --build build --target idct-baselines    # accepts a change that is meant

cmake_minimum_required(VERSION 3.20)
project(vendor C)
enable_testing()

add_library(vendor SHARED ../vendor_idct.c)

find_package(idct REQUIRED)
idct_add_test(idct-conformance vendor
  PROFILE h263 BIT_DEPTH 8 SIGNATURE in-place
  STRICT ALLOW overflow
  BASELINE idct-baseline.json
  FORMATS junit markdown)
