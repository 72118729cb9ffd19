#include "mpi_world.hpp"

#include <algorithm>
#include <cstdlib>

#include "imexlab/detail/require.hpp"

#ifdef IMEXLAB_HAS_MPI
#include <mpi.h>
#endif

namespace imexlab::tools {
namespace {

/// The first of these environment variables that is set, or 1.
int count_from(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name))
      return static_cast<int>(std::clamp(std::strtol(value, nullptr, 10), 1L, 1L << 30));
  }
  return 1;
}

}  // namespace

int launched_ranks() {
  const int by_slurm =
      std::getenv("PMIX_RANK") != nullptr ? count_from({"SLURM_STEP_NUM_TASKS"}) : 1;
  return std::max(count_from({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}), by_slurm);
}

int ranks_on_this_machine() {
  return count_from({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"});
}

#ifdef IMEXLAB_HAS_MPI

bool has_mpi() { return true; }

MpiWorld::MpiWorld() : started_(launched_ranks() > 1) {
  if (!started_) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &cluster_.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &cluster_.size);
  if (cluster_.size != launched_ranks()) {
    MPI_Finalize();
    detail::refuse(
        "the launcher has started {} ranks, but MPI sees {}, so each would compute everything; use "
        "the launcher of the MPI that imexlab was built with",
        launched_ranks(), cluster_.size);
  }
  cluster_.all_gather = [rank = cluster_.rank, size = cluster_.size](const std::string& own) {
    std::vector<std::string> messages(size);
    messages[rank] = own;
    for (int sender = 0; sender < size; ++sender) {
      std::string& message = messages[sender];
      std::uint64_t length = message.size();
      MPI_Bcast(&length, 1, MPI_UINT64_T, sender, MPI_COMM_WORLD);
      message.resize(length);
      constexpr std::uint64_t piece = 1U << 30U;  // counts are ints
      for (std::uint64_t sent = 0; sent < length; sent += piece) {
        MPI_Bcast(&message[sent], static_cast<int>(std::min(piece, length - sent)), MPI_CHAR,
                  sender, MPI_COMM_WORLD);
      }
    }
    return messages;
  };
}

MpiWorld::~MpiWorld() {
  if (!started_) return;
  // A rank that other input has left with more to do learns here that nobody will join it.
  const std::vector<std::string> finished(cluster_.size, "finished");
  while (cluster_.all_gather(finished[0]) != finished) {
  }
  MPI_Finalize();
}

void MpiWorld::abandon(int status) const {
  if (started_) MPI_Abort(MPI_COMM_WORLD, status);
}

#else

bool has_mpi() { return false; }

MpiWorld::MpiWorld() {
  detail::require(launched_ranks() == 1,
                  "this build has no MPI, so each rank would compute everything; install MPI and "
                  "run CMake again");
}

MpiWorld::~MpiWorld() = default;

void MpiWorld::abandon(int status) const {
  if (started_) std::exit(status);
}

#endif

}  // namespace imexlab::tools
