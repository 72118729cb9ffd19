// Ownership of FFTW's plans and buffers.
#pragma once

#include <fftw3.h>

#include <complex>
#include <memory>
#include <mutex>
#include <new>

namespace imexlab::detail {

/// Only FFTW's execute functions are thread-safe.
inline std::mutex fftw_planner_mutex;

struct FftwDeleter {
  void operator()(void* buffer) const { fftw_free(buffer); }
  void operator()(fftw_plan plan) const {
    const std::lock_guard lock(fftw_planner_mutex);
    fftw_destroy_plan(plan);
  }
};

using FftwPlan = std::unique_ptr<fftw_plan_s, FftwDeleter>;

template <class T>
using FftwBuffer = std::unique_ptr<T[], FftwDeleter>;

/// Aligned and filled with zeros.
template <class T>
FftwBuffer<T> fftw_buffer(std::size_t size) {
  FftwBuffer<T> buffer(static_cast<T*>(fftw_malloc(size * sizeof(T))));
  if (!buffer) throw std::bad_alloc();
  std::uninitialized_fill_n(buffer.get(), size, T{});
  return buffer;
}

inline fftw_complex* raw(const FftwBuffer<std::complex<double>>& buffer) {
  return reinterpret_cast<fftw_complex*>(buffer.get());
}

/// Calls one of FFTW's planners. FFTW_ESTIMATE picks the same algorithm on every run, which
/// keeps results reproducible.
template <class Planner, class... Args>
FftwPlan make_plan(Planner planner, Args... args) {
  const std::lock_guard lock(fftw_planner_mutex);
  return FftwPlan(planner(args..., FFTW_ESTIMATE));
}

}  // namespace imexlab::detail
