#include "trace/waves.hpp"

#include <algorithm>
#include <atomic>
#include <bit>

#include "base/parallel.hpp"
#include "base/ranges.hpp"
#include "trace/path.hpp"

namespace texrender {
namespace {

constexpr int samples_per_task = 8;
constexpr int quick_samples_per_task = 64;
constexpr std::size_t tasks_per_batch = 1 << 17;
/// A pixel whose samples deviate by this part of the picture's range gets the full number of samples.
constexpr float noisiest = 0.55F;

/// Some samples of one pixel. One path follows them in order, so their sum is the same in every run.
struct Task {
  ivec2 pixel;
  int first_sample;
  int end_sample;
  PixelLight sum;
};

struct Worker {
  LightPath path;
  Task* task = nullptr;
  int sample = 0;
  bool is_waiting = false;
};

int least_samples(const Trace& settings) {
  if (settings.denoise == Denoiser::None) return settings.samples;
  return std::min(settings.samples, std::max(2, settings.samples / (4 * samples_per_task)) * samples_per_task);
}

/// Whether each sample is a single ray from one point.
bool is_quick(const TexelPaths* texels) {
  return texels != nullptr && texels->measure != TexelPaths::Light;
}

/// Sixteen camera rays smooth an edge well, and the light needs more samples than that. A pixel that an edge runs
/// through seldom stops at its least samples.
int paths_per_camera_ray(const TracedScene& scene, const TexelPaths* texels) {
  if (is_quick(texels)) return quick_samples_per_task;
  if (scene.settings.samples <= 2 * samples_per_task || scene.camera.has_aperture()) return 1;
  if (is_data(scene.scene.output.pass)) return samples_per_task;
  return static_cast<int>(
      std::bit_floor(std::min({scene.settings.samples / 16U, least_samples(scene.settings) / 8U, 4U})));
}

/// How many samples each pixel is to have after the next round: up to twice as many, in proportion to its noise.
std::vector<int> wanted_samples(const Film& film, int most) {
  // Use the neighbours' noise. Going by a pixel's own would darken it, since a rare bright path would always be
  // diluted by more samples.
  const std::vector<float> variances = film.variances_around(FilmPixel::Shown);
  std::vector<int> wanted(variances.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const int taken = film.pixels[i].samples();
    const float deserved =
        static_cast<float>(most) * std::sqrt(variances[i] * static_cast<float>(taken)) / noisiest;
    wanted[i] = deserved > 1.3F * static_cast<float>(taken) ? std::min(2 * taken, most) : taken;
  }
  return wanted;
}

class Waves {
public:
  Waves(const TracedScene& scene, MaterialEvaluator& materials, std::size_t tasks, const TexelPaths* texels)
      : materials_(materials), split_(paths_per_camera_ray(scene, texels)) {
    // Few enough to stay in the caches, and enough that each material's draw call has hundreds of hits.
    int material_count = 0;
    for (const TracedObject& object : scene.objects) material_count = std::max(material_count, object.material + 1);
    const std::size_t count = std::clamp(std::max(4096 * thread_limit(), 256 * material_count), 8192, 65536);
    workers_.reserve(std::min(count, tasks));
    while (workers_.size() < std::min(count, tasks)) workers_.push_back({LightPath(scene, texels)});
  }

  void run(std::span<Task> tasks, const std::function<void(std::size_t begun)>& progress) {
    next_task_ = 0;
    auto busy = vector_of(workers_, [](Worker& worker) { return &worker; });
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
  /// Advances the worker's path until it needs a material. Also stops now and then, so that progress can be shown.
  void work(Worker& worker, std::span<Task> tasks) {
    for (int ended = 0; ended < 8 * samples_per_task;
         ended += std::min(split_, samples_per_task), worker.sample += split_) {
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

std::vector<std::pair<PixelBox, PixelBox>> film_tiles(const PixelBox& window, Denoiser denoiser) {
  constexpr int longest_side = 768;
  const int apron = denoiser == Denoiser::None ? 0 : 40;
  const ivec2 count = (window.size() + longest_side - 1) / longest_side;
  std::vector<std::pair<PixelBox, PixelBox>> tiles;
  for (int i = 0; i < count.x * count.y; ++i) {
    const ivec2 place(i % count.x, i / count.x);
    const PixelBox tile{window.low + window.size() * place / count,
                        window.low + window.size() * (place + 1) / count};
    tiles.emplace_back(tile, PixelBox{tile.low - apron, tile.high + apron}.within(window));
  }
  return tiles;
}

Film trace_pixels(const TracedScene& scene, MaterialEvaluator& materials, const PixelBox& box,
                  const std::function<void(double)>& progress, const TexelPaths* texels) {
  const int most = scene.settings.samples;
  const int quick_group = scene.settings.denoise == Denoiser::None ? most : (most + 3) / 4;
  const int group =
      is_quick(texels) ? std::min(quick_samples_per_task, quick_group) : std::min(samples_per_task, (most + 1) / 2);
  Film film{box.size(), std::vector<FilmPixel>(static_cast<std::size_t>(box.size().x) * box.size().y)};
  // Rays that all agree may still all have missed something small.
  if (is_quick(texels)) film.least_variance = 1 / static_cast<float>(most) / static_cast<float>(most);
  // A map may be seen from close by, so no texel stops early.
  std::vector<int> wanted(film.pixels.size(), texels != nullptr ? most : least_samples(scene.settings));
  Waves waves(scene, materials, film.pixels.size() * (wanted[0] / group), texels);
  std::vector<Task> tasks;
  double done = 0;
  for (int round_most = wanted[0];; round_most = std::min(2 * round_most, most)) {
    double count = 0;
    for (std::size_t i = 0; i < wanted.size(); ++i)
      count += std::ceil(1.0 * (wanted[i] - film.pixels[i].samples()) / group);
    // Each round is taken to last as long as the next, since fewer pixels get twice the samples.
    const double share = (1 - done) / (1 + std::ceil(std::log2(1.0 * most / round_most)));
    const auto run_tasks = [&] {
      waves.run(tasks, [&](std::size_t begun) { progress(done + share * static_cast<double>(begun) / count); });
      for (const Task& task : tasks) {
        const ivec2 place = task.pixel - box.low;
        film.pixels[place.y * film.size.x + place.x].add_group(task.sum, task.end_sample - task.first_sample,
                                                               scene.gain);
      }
      done += share * static_cast<double>(tasks.size()) / count;
      tasks.clear();
    };
    for (int i = 0; i < std::ssize(wanted); ++i) {
      for (int first = film.pixels[i].samples(); first < wanted[i]; first += group) {
        tasks.push_back(
            {box.low + ivec2(i % film.size.x, i / film.size.x), first, std::min(first + group, wanted[i])});
        if (tasks.size() == tasks_per_batch) run_tasks();
      }
    }
    if (!tasks.empty()) run_tasks();
    if (round_most == most) break;
    wanted = wanted_samples(film, most);
  }
  return film;
}

}  // namespace texrender
