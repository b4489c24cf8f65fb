// SPDX-License-Identifier: GPL-2.0-only

#include "../../numerics/netmimo-keyed-random.h"
#include "netmimo-block-archive.h"
#include "netmimo-block-runner.h"
#include "netmimo-exact-link-engine.h"
#include "netmimo-moment-cache.h"

#include "ns3/log.h"

#include <deque>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoFastLinkEngine");

/**
 * Draws each user's four powers from distributions with the right means and variances, at a cost
 * that does not depend on the antennas. Chosen by its TypeId.
 *
 * Users are drawn independently of each other. A transmission that this would not fit, and any
 * fading or precoder other than the paper's, is left to the exact engine that this one extends.
 * Once such a transmission has repeated often, most of its blocks come from a BlockArchive.
 */
class FastLinkEngine : public ExactLinkEngine
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::netmimo::FastLinkEngine")
                                .SetParent<ExactLinkEngine>()
                                .SetGroupName("NetMimo")
                                .AddConstructor<FastLinkEngine>();
        return tid;
    }

  private:
    bool Approximates() const override
    {
        return true;
    }

    /// \return those of a transmission, of which there are none if they do not fit; null if its
    /// link is not the paper's
    const std::vector<FittedDistributions>* FindFits(const Transmission& transmission,
                                                     const GainTable& gains,
                                                     uint32_t antennas)
    {
        return IsPapersLink(gains) && !NeedsAntennas(transmission, gains, true)
                   ? &GetMoments().Find(transmission, gains, antennas).fits
                   : nullptr;
    }

    bool DoDigest(const Job& job,
                  const GainTable& gains,
                  uint32_t antennas,
                  const SinrDigest& out) override
    {
        const auto* fits = FindFits(*job.transmission, gains, antennas);
        if (fits == nullptr || fits->empty())
        {
            NS_LOG_INFO(
                "the exact engine takes "
                << job.users.size() << " streams, as "
                << (fits != nullptr ? "no distribution fits" : "the link is not the paper's"));
            return false;
        }
        GaussianSource random = GetStream(TakeStreams(1));
        GetEngineKernels().drawPowers(fits->data(),
                                      job.users.data(),
                                      fits->size(),
                                      job.transmission->blocks,
                                      random.GetLanes(),
                                      out);
        return true;
    }

    void DoEvaluate(const std::vector<const Job*>& jobs,
                    const GainTable& gains,
                    uint32_t antennas) override
    {
        m_handedOver.clear();
        m_repeats.clear();
        m_archive.StartCall();
        const bool memoryless = IsMemoryless(gains);
        for (const Job* job : jobs)
        {
            // The span of the pilots is quick enough, but for the many joint blocks that phase
            // errors bring.
            const Transmission& transmission = *job->transmission;
            const bool dear = !IsPapersLink(gains) || NeedsAntennas(transmission, gains, true) ||
                              (gains.GetImpairments().sitePhaseError > 0 && transmission.IsJoint());
            (dear && memoryless) ? Repeat(*job, gains, antennas) : m_handedOver.push_back(job);
        }
        if (!m_handedOver.empty())
        {
            ExactLinkEngine::DoEvaluate(m_handedOver, gains, antennas);
        }
        for (const Repetition& repeat : m_repeats)
        {
            const uint32_t fresh = repeat.shortened.blocks;
            const uint32_t blocks = repeat.whole.transmission->blocks;
            repeat.entry.Keep(repeat.whole.parts, fresh);
            repeat.entry.Draw(
                fresh,
                blocks,
                fresh < blocks
                    ? MixKeys({GetStream(TakeStreams(1)).GetLanes().words[0], repeat.entry.uses})
                    : 0,
                repeat.whole.parts);
        }
    }

    /// Hand over only as many of a job's blocks as the archive wants.
    void Repeat(const Job& job, const GainTable& gains, uint32_t antennas)
    {
        BlockArchive::Entry& entry = m_archive.Find(*job.transmission, gains, antennas);
        uint32_t pending = 0;
        for (const Repetition& earlier : m_repeats)
        {
            pending += &earlier.entry == &entry ? earlier.shortened.blocks : 0;
        }
        const uint32_t fresh = m_archive.Plan(entry, job.transmission->blocks, pending);
        m_repeats.push_back({entry, job, fresh > 0 ? *job.transmission : Transmission(), {}});
        Repetition& repeat = m_repeats.back();
        repeat.shortened.blocks = fresh;
        if (fresh > 0)
        {
            repeat.fresh = {&repeat.shortened, job.users, job.parts};
            m_handedOver.push_back(&repeat.fresh);
        }
    }

    /// A job that the archive completes.
    struct Repetition
    {
        BlockArchive::Entry& entry; //!< Of its transmission
        const Job& whole;           //!< As it was given
        Transmission shortened;     //!< To the blocks that are simulated
        Job fresh;                  //!< Those, into the same memory
    };

    BlockArchive m_archive;           //!< For links without fitted distributions
    std::deque<Repetition> m_repeats; //!< Of the current call

    std::vector<const Job*> m_handedOver; //!< Of the current call
};

NS_OBJECT_ENSURE_REGISTERED(FastLinkEngine);

} // namespace ns3::netmimo
