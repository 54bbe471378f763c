cmake_minimum_required(VERSION 3.13)
project(slanted_plate CXX)

find_package(fsiplate 1.0 REQUIRED)

add_executable(stepper stepper.cpp)
target_compile_features(stepper PRIVATE cxx_std_11)
target_link_libraries(stepper PRIVATE fsiplate::fsiplate)
