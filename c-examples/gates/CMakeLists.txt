# A conformance gate for CMake and CTest.
#
#     cmake -B build    # add -DCMAKE_C_FLAGS=-DTRUNCATE for a broken IDCT
#     cmake --build build
#     ctest --test-dir build --output-on-failure

cmake_minimum_required(VERSION 3.20)
project(vendor C)
enable_testing()

add_library(vendor SHARED ../vendor_idct.c)

find_package(idct REQUIRED)
idct_add_test(idct-conformance vendor)
