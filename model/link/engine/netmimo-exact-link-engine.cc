// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-exact-link-engine.h"

#include "../../support/netmimo-attributes.h"
#include "../../support/netmimo-part-attribute.h"
#include "netmimo-block-runner.h"
#include "netmimo-link-sampler.h"

#include "ns3/double.h"
#include "ns3/netmimo-notice.h"
#include "ns3/netmimo-settings.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(ExactLinkEngine);

namespace
{

/// \return the end of those blocks of a transmission, from this one on, that have the same SINRs
uint32_t
FindGroupEnd(const Transmission& transmission, uint32_t block, const ChannelStore& store)
{
    const uint32_t group = store.Coarsen(transmission.firstBlock + block);
    while (++block < transmission.blocks && store.Coarsen(transmission.firstBlock + block) == group)
    {
    }
    return block;
}

/// \return which of these blocks is simulated for all. Manual: "Coarse blocks and links"
uint32_t
ChooseSample(const Transmission& transmission,
             uint32_t first,
             uint32_t end,
             const ChannelStore& store)
{
    if (end - first == 1)
    {
        return first;
    }
    const double soundedAt = store.gains->GetCarrier().GetSoundingTime(transmission.slotSeconds);
    const uint32_t start = transmission.firstBlock + first;
    const uint32_t usual = store.GetSampled(start, soundedAt);
    return first + (usual >= start ? usual - start : usual) % (end - first);
}

} // namespace

TypeId
ExactLinkEngine::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::ExactLinkEngine")
            .SetParent<LinkEngine>()
            .SetGroupName("NetMimo")
            .AddConstructor<ExactLinkEngine>()
            .AddAttribute("Fading",
                          "The small-scale fading.",
                          AT_CREATION,
                          StringValue("ns3::netmimo::RayleighFading"),
                          MakePartAccessor(&ExactLinkEngine::m_fading),
                          MakePartChecker<FadingModel>())
            .AddAttribute("Estimator",
                          "'mmse', which knows the fading's statistics, or 'ls' for least squares.",
                          AT_CREATION,
                          StringValue("mmse"),
                          MakeStringAccessor(&ExactLinkEngine::m_estimator),
                          MakeStringChecker())
            .AddAttribute("Precoder",
                          "The precoder of schemes with J >= 1.",
                          AT_CREATION,
                          StringValue("ns3::netmimo::ZeroForcingPrecoder"),
                          MakePartAccessor(&ExactLinkEngine::m_precoder),
                          MakePartChecker<Precoder>())
            .AddAttribute("SingleUserPrecoder",
                          "The precoder of schemes with J = 0.",
                          AT_CREATION,
                          StringValue("ns3::netmimo::ConjugatePrecoder"),
                          MakePartAccessor(&ExactLinkEngine::m_singleUserPrecoder),
                          MakePartChecker<Precoder>())
            .AddAttribute(
                "Threads",
                "That share the blocks; 0 for one per processor. Results do not depend on it.",
                AT_CREATION,
                UintegerValue(1),
                MakeUintegerAccessor(&ExactLinkEngine::m_threads),
                MakeUintegerChecker<uint32_t>(0, 1024))
            .AddAttribute("WeakLinkTolerance",
                          "In the span of the pilots, a link counts by its mean power if its "
                          "variance is below this times the square of noise and interference. "
                          "0 draws every link.",
                          AT_CREATION,
                          DoubleValue(WeakLinkRule::USUAL_TOLERANCE),
                          MakeDoubleAccessor(&ExactLinkEngine::m_weakLinkTolerance),
                          MakeDoubleChecker<double>(0, 0.1));
    return tid;
}

ExactLinkEngine::ExactLinkEngine()
    : m_keys(CreateObject<UniformRandomVariable>())
{
}

ExactLinkEngine::~ExactLinkEngine() = default;

bool
ExactLinkEngine::IsPapersLink(const GainTable& gains) const
{
    if (!m_hasPapersParts)
    {
        // Each is looked at, so that an empty one is always refused.
        const bool rayleigh = IsRayleigh(Require(m_fading, "Fading"));
        const auto multiUser = FindBeamRule(Require(m_precoder, "Precoder"));
        const auto singleUser = FindBeamRule(Require(m_singleUserPrecoder, "SingleUserPrecoder"));
        m_hasPapersParts = GetEstimation() == Estimation::MMSE && rayleigh && multiUser &&
                           multiUser->kind == BeamRule::ZERO_FORCING && singleUser &&
                           singleUser->kind == BeamRule::CONJUGATE;
    }
    return *m_hasPapersParts && !gains.GetFading() && gains.GetUserAntennas() == 1 &&
           !gains.GetCarrier().IsSounded();
}

FadingModel&
ExactLinkEngine::GetFading(const GainTable& gains) const
{
    FadingModel& own = Require(m_fading, "Fading");
    return gains.GetFading() && IsRayleigh(own) ? *gains.GetFading() : own;
}

bool
ExactLinkEngine::Persists(bool hasRays) const
{
    const FadingModel& own = Require(m_fading, "Fading");
    return own.IsPersistent() || (hasRays && IsRayleigh(own));
}

void
ExactLinkEngine::NoteUnusedSettings() const
{
    if (!m_pool || !m_pool->HasToleranceActed())
    {
        NoteIdle(*this,
                 {"WeakLinkTolerance"},
                 "it has changed no link that was simulated in the span of the pilots");
    }
}

LinkSampler*
ExactLinkEngine::GetSampler(const GainTable& gains, uint32_t antennas, bool cellFree)
{
    return IsPapersLink(gains) && !cellFree ? nullptr : &SelectSampler(gains, antennas);
}

LinkSampler&
ExactLinkEngine::SelectSampler(const GainTable& gains, uint32_t antennas)
{
    if (!m_sampler)
    {
        StartThreads();
        m_sampler = std::make_unique<LinkSampler>(*m_pool);
    }
    m_sampler->Select(gains, gains.GetMostAntennas(antennas), GetFading(gains));
    return *m_sampler;
}

Estimation
ExactLinkEngine::GetEstimation() const
{
    if (m_estimator != "mmse" && m_estimator != "ls")
    {
        Refuse("the estimator cannot be '", m_estimator, "'; use mmse or ls");
    }
    return m_estimator == "mmse" ? Estimation::MMSE : Estimation::LEAST_SQUARES;
}

uint64_t
ExactLinkEngine::TakeStreams(uint64_t blocks)
{
    if (!m_key)
    {
        const auto drawWord = [this] { return static_cast<uint64_t>(m_keys->GetValue(0, 0x1p32)); };
        const uint64_t high = drawWord();
        m_key = high << 32 | drawWord();
    }
    return std::exchange(m_nextStream, m_nextStream + blocks);
}

bool
ExactLinkEngine::IsThreadSafe() const
{
    return Require(m_fading, "Fading").IsThreadSafe() &&
           Require(m_precoder, "Precoder").IsThreadSafe() &&
           Require(m_singleUserPrecoder, "SingleUserPrecoder").IsThreadSafe();
}

bool
ExactLinkEngine::IsMemoryless(const GainTable& gains) const
{
    // A model of the user's own might follow the time without saying so.
    const FadingModel& fading = GetFading(gains);
    return IsThreadSafe() && !fading.IsPersistent() &&
           fading.GetInstanceTypeId().GetGroupName() == "NetMimo" &&
           gains.GetImpairments().calibrationSeconds == 0;
}

void
ExactLinkEngine::StartThreads()
{
    const bool safe = IsThreadSafe();
    if (m_threads > 1 && !safe)
    {
        Refuse("the fading or a precoder is not thread-safe; use one thread, or override its "
               "IsThreadSafe()");
    }
    const size_t threads = m_threads > 0 || !safe
                               ? std::max(m_threads, 1U)
                               : std::max(std::thread::hardware_concurrency(), 1U);
    TakeStreams(0);
    m_pool = std::make_unique<RunnerPool>(
        LinkSetup{
            *m_precoder,
            *m_singleUserPrecoder,
            GetEstimation(),
            m_key.value_or(0),
            {FindBeamRule(*m_precoder), FindBeamRule(*m_singleUserPrecoder), m_weakLinkTolerance},
            Approximates()},
        threads);
    m_progress.resize(threads);
}

void
ExactLinkEngine::ListTasks(const std::vector<const Job*>& jobs, const ChannelStore& store)
{
    const FadingModel& fading = *store.fading;
    uint64_t all = 0;
    for (const Job* job : jobs)
    {
        all += job->transmission->blocks;
    }
    m_tasks.clear();
    for (const Job* job : jobs)
    {
        // Each thread inverts a transmission's covariances anew, so short ones stay whole. Blocks
        // in full have a stream each, and so do not depend on the cuts.
        const uint32_t blocks = job->transmission->blocks;
        constexpr double bearableExcess = 0.2; // Over one thread's part of all blocks
        const auto pieces = static_cast<uint32_t>(
            std::max(std::ceil(1.0 * m_pool->CountThreads() * blocks / std::max<uint64_t>(all, 1) -
                               bearableExcess),
                     1.0));
        const uint32_t length = fading.IsWhite() || job->transmission->IsCellFree()
                                    ? GetKernels().lanes
                                    : (blocks + pieces - 1) / pieces;
        const uint64_t stream = TakeStreams(blocks);
        for (uint32_t first = 0, end = 0; first < blocks; first = end)
        {
            end = FindGroupEnd(*job->transmission, std::min(first + length, blocks) - 1, store);
            m_tasks.push_back({job, first, end - first, stream + first});
        }
    }
    // The dearest go first, so that the threads end together. Rays are best drawn in their order.
    if (!fading.IsPersistent())
    {
        const auto getRank = [&](const Task& task) {
            const Transmission& transmission = *task.job->transmission;
            return std::tuple(transmission.clusters.empty() ||
                                  transmission.clusters.front().sites.size() == 1,
                              fading.IsWhite() ? 0 : ~task.blocks,
                              task.stream);
        };
        std::sort(m_tasks.begin(), m_tasks.end(), [&](const Task& a, const Task& b) {
            return getRank(a) < getRank(b);
        });
    }
}

void
ExactLinkEngine::RunTask(const Task& task,
                         ChannelStore& store,
                         BlockRunner& runner,
                         Progress& progress) const
{
    const Transmission& transmission = *task.job->transmission;
    const BlockRange out{task.job->users.data(),
                         task.job->parts + task.first,
                         transmission.blocks,
                         task.blocks};
    if (std::exchange(progress.loaded, task.job) != task.job)
    {
        progress.inSpan = runner.Load(transmission, store);
    }
    if (progress.inSpan)
    {
        runner.fallbacks.clear();
        runner.SimulateSpan(GetStream(task.stream), out, true);
        for (const ClusterTransmission* cluster : runner.fallbacks)
        {
            progress.fallbacks.emplace_back(task.job->parts, cluster);
        }
        return;
    }
    std::vector<uint32_t>& starts = progress.starts;
    for (starts.assign(1, task.first); starts.back() < task.first + task.blocks;)
    {
        starts.push_back(FindGroupEnd(transmission, starts.back(), store));
    }
    const auto start = [&](uint32_t group) {
        const uint32_t block = ChooseSample(transmission, starts[group], starts[group + 1], store);
        runner.evaluator.air.StartBlock(block,
                                        GetStream(task.stream + block - task.first),
                                        m_pool->setup.key);
    };
    const auto observe = [&](size_t index, Precoder::Outcome outcome, const MatrixView&) {
        if (outcome == Precoder::Outcome::FALLBACK)
        {
            progress.fallbacks.emplace_back(task.job->parts, &transmission.clusters[index]);
        }
    };
    const auto write = [&](uint32_t group, const std::vector<SinrParts>& parts) {
        for (size_t beam = 0; beam < parts.size(); ++beam)
        {
            SinrParts* ofBeam = task.job->parts + beam * transmission.blocks;
            std::fill(ofBeam + starts[group], ofBeam + starts[group + 1], parts[beam]);
        }
    };
    // A copy of the observer would allocate.
    runner.evaluator.Run(starts.size() - 1, start, std::cref(observe), write);
}

void
ExactLinkEngine::DoEvaluate(const std::vector<const Job*>& jobs,
                            const GainTable& gains,
                            uint32_t antennas)
{
    LinkSampler& sampler = SelectSampler(gains, antennas);
    ChannelStore& store = sampler.GetStore();
    if (!std::exchange(m_checkedFading, true))
    {
        // A model may give its statistics and still call itself white. One link will tell.
        if (constexpr uint32_t mostAntennas = 512; m_fading->IsWhite() && antennas <= mostAntennas)
        {
            Eigen::MatrixXcd moments(antennas, antennas + 1);
            m_fading->GetCovariance(0, 0, gains, {moments.data(), antennas, antennas});
            m_fading->GetMean(0, 0, gains, {moments.col(antennas).data(), antennas, 1});
            if (!moments.isIdentity())
            {
                Note("the fading's mean and covariance are not read; override IsWhite() too");
            }
        }
    }
    ListTasks(jobs, store);
    for (Progress& progress : m_progress)
    {
        progress.loaded = nullptr;
        progress.fallbacks.clear();
    }
    sampler.RunWithForeseen(m_tasks.size(), [&](BlockRunner& runner, size_t thread, size_t task) {
        RunTask(m_tasks[task], store, runner, m_progress[thread]);
    });

    auto& fallbacks = m_progress.front().fallbacks;
    for (size_t thread = 1; thread < m_progress.size(); ++thread)
    {
        fallbacks.insert(fallbacks.end(),
                         m_progress[thread].fallbacks.begin(),
                         m_progress[thread].fallbacks.end());
    }
    std::sort(fallbacks.begin(), fallbacks.end());
    for (const auto& [parts, cluster] : fallbacks)
    {
        NotifyFallback(*cluster);
    }
}

void
ExactLinkEngine::Observe(const Transmission& transmission,
                         const GainTable& gains,
                         uint32_t antennas,
                         const AmplitudeSink& onCluster,
                         const std::function<void(const std::vector<SinrParts>&)>& onBlock)
{
    ChannelStore& store = SelectSampler(gains, antennas).GetStore();
    const LinkSetup& setup = m_pool->setup;
    BlockEvaluator evaluator(setup.multiUser, setup.singleUser, setup.estimation);
    evaluator.Load(transmission, store);
    const uint64_t stream = TakeStreams(transmission.blocks);
    const auto observe = [&](size_t index, Precoder::Outcome outcome, const MatrixView& beams) {
        const ClusterTransmission& cluster = transmission.clusters[index];
        if (outcome == Precoder::Outcome::FALLBACK)
        {
            NotifyFallback(cluster);
        }
        if (onCluster)
        {
            const auto [length, knownSinr] = evaluator.GetDetails(cluster);
            onCluster(
                {index, beams, evaluator.air.GetOwnAmplitudes(cluster, beams), length, knownSinr});
        }
    };
    evaluator.Run(
        transmission.blocks,
        [&](uint32_t block) {
            evaluator.air.StartBlock(block, GetStream(stream + block), setup.key);
        },
        observe,
        [&onBlock](uint32_t, const std::vector<SinrParts>& parts) { onBlock(parts); },
        static_cast<bool>(onCluster));
}

int64_t
ExactLinkEngine::DoAssignStreams(int64_t stream)
{
    m_keys->SetStream(stream);
    m_key.reset();
    m_sampler.reset();
    m_pool.reset();
    m_nextStream = 0;
    return 1;
}

void
ExactLinkEngine::DoDispose()
{
    m_sampler.reset();
    m_pool.reset();
    m_fading = nullptr;
    m_precoder = nullptr;
    m_singleUserPrecoder = nullptr;
    LinkEngine::DoDispose();
}

} // namespace ns3::netmimo
