#include "trace/waves.hpp"

#include <algorithm>
#include <atomic>
#include <bit>

#include "base/parallel.hpp"
#include "trace/path.hpp"

namespace texrender {
namespace {

constexpr int samples_per_task = 16;
constexpr std::size_t tasks_per_batch = 1 << 18;

/// Some samples of one pixel. One path follows them in order, so their sum is the same in every run.
struct Task {
  ivec2 pixel;
  int first_sample;
  int end_sample;
  PixelLight sum;
};

struct Worker {
  Path path;
  Task* task = nullptr;
  int sample = 0;
  bool is_waiting = false;
};

/// Sixteen camera rays smooth an edge well, and the light needs more samples than that.
int paths_per_camera_ray(const TracedScene& scene) {
  if (is_data(scene.scene.output.pass)) return samples_per_task;
  return static_cast<int>(std::bit_floor(std::clamp(scene.settings.samples / 16U, 1U, 4U)));
}

class Waves {
public:
  Waves(const TracedScene& scene, MaterialEvaluator& materials, std::size_t tasks)
      : materials_(materials), split_(paths_per_camera_ray(scene)) {
    // Few enough to stay in the caches, and enough that each material's draw call has hundreds of hits.
    int material_count = 0;
    for (const TracedObject& object : scene.objects) material_count = std::max(material_count, object.material + 1);
    const std::size_t count = std::clamp(std::max(4096 * thread_limit(), 256 * material_count), 8192, 65536);
    workers_.reserve(std::min(count, tasks));
    while (workers_.size() < std::min(count, tasks)) workers_.push_back({Path(scene)});
  }

  void run(std::span<Task> tasks, const std::function<void(std::size_t begun)>& progress) {
    next_task_ = 0;
    std::vector<Worker*> busy;
    for (Worker& worker : workers_) busy.push_back(&worker);
    std::vector<MaterialRequest*> requests;
    while (!busy.empty()) {
      parallel_ranges(static_cast<int>(busy.size()), 128, [&](int begin, int end) {
        for (int i = begin; i < end; ++i) work(*busy[i], tasks);
      });
      requests.clear();
      std::erase_if(busy, [&](Worker* worker) {
        if (worker->is_waiting) requests.push_back(&worker->path.request);
        return worker->task == nullptr;
      });
      materials_.evaluate(requests);
      progress(std::min(next_task_.load(), tasks.size()));
    }
  }

private:
  /// Until the path needs a material. It also stops now and then, so that progress can be shown.
  void work(Worker& worker, std::span<Task> tasks) {
    for (int ended = 0; ended < 4 * samples_per_task; ended += split_, worker.sample += split_) {
      if (!worker.is_waiting) {
        if (worker.task == nullptr || worker.sample >= worker.task->end_sample) {
          if (worker.task != nullptr) worker.task->sum = std::exchange(worker.path.found, {});
          const std::size_t index = next_task_++;
          worker.task = index < tasks.size() ? &tasks[index] : nullptr;
          if (worker.task == nullptr) return;
          worker.sample = worker.task->first_sample;
        }
        worker.path.start(worker.task->pixel, worker.sample / split_, worker.sample,
                          std::min(worker.sample + split_, worker.task->end_sample));
      }
      worker.is_waiting = !worker.path.advance();
      if (worker.is_waiting) return;
    }
  }

  MaterialEvaluator& materials_;
  const int split_;
  std::vector<Worker> workers_;
  std::atomic<std::size_t> next_task_ = 0;
};

}  // namespace

std::vector<PixelLight> trace_pixels(const TracedScene& scene, MaterialEvaluator& materials, const PixelBox& box,
                                     const std::function<void(double)>& progress) {
  const int samples = scene.settings.samples;
  const int width = box.size().x;
  std::vector<PixelLight> pixels(static_cast<std::size_t>(width) * box.size().y);
  const std::size_t count = pixels.size() * ((samples + samples_per_task - 1) / samples_per_task);
  Waves waves(scene, materials, count);
  std::vector<Task> tasks;
  for (std::size_t first = 0; first < count; first += tasks_per_batch) {
    tasks.clear();
    for (std::size_t i = first; i < std::min(first + tasks_per_batch, count); ++i) {
      const auto pixel = static_cast<int>(i % pixels.size());
      const auto sample = static_cast<int>(i / pixels.size()) * samples_per_task;
      tasks.push_back(
          {box.low + ivec2(pixel % width, pixel / width), sample, std::min(sample + samples_per_task, samples)});
    }
    waves.run(tasks, [&](std::size_t begun) {
      progress(static_cast<double>(first + begun) / static_cast<double>(count));
    });
    for (std::size_t i = 0; i < tasks.size(); ++i) pixels[(first + i) % pixels.size()] += tasks[i].sum;
  }
  for (PixelLight& pixel : pixels) pixel *= 1 / static_cast<float>(samples);
  return pixels;
}

}  // namespace texrender
