// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-link-sampler.h"

#include "../estimation/netmimo-sounder.h"
#include "../netmimo-transmission-cache.h"

#include "ns3/netmimo-config-error.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

namespace
{

/// Turn the sums of each user's interference into the parts that Sample() returns.
void
Average(const Eigen::ArrayXXd& sinrs, std::vector<SinrParts>& sums)
{
    const double blocks = sinrs.cols();
    for (size_t beam = 0; beam < sums.size(); ++beam)
    {
        SinrParts& mean = sums[beam];
        mean = {mean.user,
                1,
                mean.intraCluster / blocks,
                mean.interCluster / blocks,
                mean.contamination / blocks};
        mean.signal = std::expm1(sinrs.row(beam).log1p().mean()) / mean.GetSinr();
    }
}

} // namespace

LinkSampler::LinkSampler(RunnerPool& pool)
    : m_pool(pool)
{
}

void
LinkSampler::Select(const GainTable& gains, uint32_t antennas, FadingModel& fading)
{
    constexpr size_t mostMemories = 4; // Both directions of two carriers

    const auto known =
        std::find_if(m_memories.begin(), m_memories.end(), [&](const Memory& memory) {
            // A sounder keeps the address of its table.
            return memory.store.revision == gains.GetRevision() &&
                   memory.store.antennas == antennas &&
                   (!memory.store.sounder || memory.store.gains == &gains);
        });
    if (known != m_memories.end())
    {
        m_memories.splice(m_memories.begin(), m_memories, known);
        known->store.gains = &gains; // It may be a copy.
        return;
    }
    m_memories.remove_if([](const Memory& old) {
        return old.store.CountBytes() > ChannelStore::MOST_BYTES / 2 / mostMemories;
    });
    m_memories.emplace_front(gains, antennas, fading, m_pool.setup.approximates);
    if (gains.GetCarrier().IsSounded())
    {
        if (!fading.IsPersistent())
        {
            m_memories.pop_front();
            Refuse(fading.GetInstanceTypeId().GetName(),
                   " does not persist, so sounding would tell nothing; give the carrier no "
                   "sounding period");
        }
        GetStore().sounder =
            std::make_unique<Sounder>(GetStore(), m_pool.setup.estimation, m_pool.setup.key);
    }
    if (m_memories.size() > mostMemories)
    {
        m_memories.pop_back();
    }
}

void
LinkSampler::Answer(Result& result, BlockRunner& runner)
{
    ChannelStore& store = GetStore();
    const Transmission& transmission = result.transmission;
    const uint64_t key = m_pool.setup.key;
    const uint32_t firstLook = result.looks.first;
    const bool inSpan = runner.Load(transmission, store);
    const uint32_t looks = inSpan ? Pad(result.looks.second) : result.looks.second;

    std::vector<uint32_t> users;
    ForEachServed(transmission, [&](const ServedUser& served) {
        users.push_back(served.user);
        result.parts.push_back({served.user});
    });
    result.sinrs.resize(users.size(), looks);
    const auto add = [&](uint32_t look, const std::vector<SinrParts>& parts) {
        for (size_t beam = 0; beam < users.size(); ++beam)
        {
            result.parts[beam] += parts[beam];
            result.sinrs(beam, look) = parts[beam].GetSinr();
        }
    };
    const auto place = [&](uint32_t look) -> uint32_t {
        return (look + 0.5) * transmission.blocks / looks;
    };

    AirInterface& air = runner.evaluator.air;
    if (inSpan)
    {
        const size_t lanes = GetKernels().lanes;
        std::vector<SinrParts> drawn(users.size() * lanes);
        std::vector<SinrParts> ofLook(users.size());
        for (uint32_t look = 0; look < looks; ++look)
        {
            if (look % lanes == 0)
            {
                // A plan must hold for all times, so no error of calibration lasts.
                runner.fallbacks.clear();
                runner.SimulateSpan({key + 1, uint64_t{firstLook} << 32 | look},
                                    {users.data(), drawn.data(), lanes, lanes},
                                    false);
            }
            for (size_t beam = 0; beam < users.size(); ++beam)
            {
                ofLook[beam] = drawn[beam * lanes + look % lanes];
            }
            add(look, ofLook);
        }
    }
    else if (result.stream && store.sounder && !transmission.IsCellFree())
    {
        for (uint32_t look = 0; look < looks; ++look)
        {
            add(look, runner.evaluator.Expect(place(look)));
        }
    }
    else
    {
        const auto start = [&](uint32_t look) {
            result.stream ? air.StartBlock(place(look), {key + 2, *result.stream + look}, key)
                          : air.StartLook((firstLook + look) % ChannelStore::LOOKS, key);
        };
        runner.evaluator.Run(looks, start, nullptr, add);
    }
    Average(result.sinrs, result.parts);
}

void
LinkSampler::Keep(std::vector<Result>& answered)
{
    std::list<Result>& results = m_memories.front().results;
    constexpr size_t mostEarlier = 512; // For the frames of several services
    results.resize(std::min(results.size(), mostEarlier));
    std::move(answered.begin(), answered.end(), std::front_inserter(results));
}

const LinkSampler::Result*
LinkSampler::Recall(const Result& question)
{
    std::list<Result>& results = m_memories.front().results;
    const Transmission& asked = question.transmission;
    const auto known = std::find_if(results.begin(), results.end(), [&](const Result& result) {
        const Transmission& its = result.transmission;
        return result.looks == question.looks && its.trainings == asked.trainings &&
               result.stream.has_value() == question.stream.has_value() &&
               (!result.stream ||
                std::tie(its.slotSeconds, its.firstBlock, its.blocks) ==
                    std::tie(asked.slotSeconds, asked.firstBlock, asked.blocks)) &&
               AreAlike(its, asked);
    });
    if (known == results.end())
    {
        return nullptr;
    }
    results.splice(results.begin(), results, known);
    return &*known;
}

LinkSampler::Result
LinkSampler::AskForLooks(const Transmission& transmission, uint32_t firstLook, uint32_t looks)
{
    Result question{transmission, {firstLook % ChannelStore::LOOKS, looks}, {}};
    question.transmission.slotSeconds = GetStore().gains->GetSeconds();
    question.transmission.firstBlock = 0;
    return question;
}

LinkSampler::Result
LinkSampler::AskForPrediction(const Transmission& transmission)
{
    constexpr uint32_t blocksPerLook = 3;
    constexpr double reportSeconds = 2e-3;
    const uint32_t looks = std::max((transmission.blocks + blocksPerLook - 1) / blocksPerLook, 1U);
    if (!GetStore().fading->IsPersistent())
    {
        // A user keeps its luck from slot to slot, so the receiver's reports remove that too.
        return AskForLooks(transmission,
                           0,
                           std::clamp(looks, ChannelStore::LOOKS / 4, ChannelStore::LOOKS));
    }
    const bool sounded = GetStore().sounder != nullptr && !transmission.IsCellFree();
    Result question{transmission,
                    {0, sounded ? std::max(transmission.blocks / blocksPerLook, 1U) : looks},
                    {}};
    question.transmission.slotSeconds =
        std::max(transmission.slotSeconds - (sounded ? 0 : reportSeconds), 0.0);
    question.stream = m_predictions;
    return question;
}

const std::vector<SinrParts>&
LinkSampler::Find(Result question)
{
    if (const Result* known = Recall(question))
    {
        return known->parts;
    }
    m_predictions += question.stream ? question.looks.second : 0;
    std::vector<Result> questions;
    questions.push_back(std::move(question));
    m_pool.Run(1, [&](BlockRunner& runner, size_t, size_t) { Answer(questions.front(), runner); });
    Keep(questions);
    return m_memories.front().results.front().parts;
}

void
LinkSampler::Foresee(const std::vector<const Transmission*>& transmissions)
{
    std::vector<Result> questions;
    for (const Transmission* transmission : transmissions)
    {
        if (Result question = AskForPrediction(*transmission); Recall(question) == nullptr)
        {
            m_predictions += question.stream ? question.looks.second : 0;
            questions.push_back(std::move(question));
        }
    }
    // The dearest go first, so that the threads end together.
    std::stable_sort(questions.begin(), questions.end(), [](const Result& a, const Result& b) {
        return std::pair(a.transmission.IsJoint(), a.looks.second) >
               std::pair(b.transmission.IsJoint(), b.looks.second);
    });
    m_memories.front().foreseen = std::move(questions);
}

void
LinkSampler::SoundBand(double seconds, uint32_t blocks)
{
    if (m_pool.CountThreads() > 1 && GetStore().sounder)
    {
        ChannelStore& store = GetStore();
        const bool needsMoments = !store.sounder->IsPrepared() && !store.fading->IsWhite();
        m_pool.Run(needsMoments ? store.gains->GetNSites() : 0,
                   [&](BlockRunner&, size_t, size_t site) {
                       ChannelStore::Moments scratch;
                       for (uint32_t user = 0; user < store.gains->GetNUsers(); ++user)
                       {
                           if (!store.fading->IsWeak(site, user))
                           {
                               store.GetMoments(site, user, scratch);
                           }
                       }
                   });
        const std::vector<uint32_t> due = store.sounder->ListDue(seconds, blocks);
        m_pool.Run(due.size(), [&](BlockRunner&, size_t thread, size_t index) {
            store.sounder->SoundAhead({seconds, due[index]}, thread, m_pool.CountThreads());
        });
    }
}

const std::vector<SinrParts>&
LinkSampler::Predict(const Transmission& transmission)
{
    return Find(AskForPrediction(transmission));
}

const std::vector<SinrParts>&
LinkSampler::Sample(const Transmission& transmission, uint32_t firstLook, uint32_t looks)
{
    return Find(AskForLooks(transmission, firstLook, looks));
}

} // namespace ns3::netmimo
