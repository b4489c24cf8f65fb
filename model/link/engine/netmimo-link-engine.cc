// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-link-engine.h"

#include "netmimo-link-sampler.h"
#include "netmimo-moment-cache.h"

#include "ns3/boolean.h"
#include "ns3/netmimo-config-error.h"
#include "ns3/netmimo-settings.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(LinkEngine);

namespace
{

/// Make the rest of a transmission's digest from its parts.
void
SumUp(const std::vector<uint32_t>& users, uint32_t blocks, SinrDigest digest)
{
    for (const uint32_t user : users)
    {
        StreamSums sums{{user}};
        for (uint32_t block = 0; block < blocks; ++block, ++digest.parts, ++digest.sinrs)
        {
            sums.powers += *digest.parts;
            sums.sinrs += * digest.sinrs = digest.parts->GetSinr();
        }
        *digest.sums++ = sums;
    }
}

} // namespace

TypeId
LinkEngine::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::LinkEngine")
            .SetParent<Object>()
            .SetGroupName("NetMimo")
            .AddTraceSource("PrecoderFallback",
                            "A cluster's estimates were singular or nearly so on one block, and "
                            "its precoder used its fallback.",
                            MakeTraceSourceAccessor(&LinkEngine::m_fallbackTrace),
                            "ns3::netmimo::LinkEngine::FallbackCallback");
    return tid;
}

LinkEngine::LinkEngine()
    : m_moments(std::make_unique<MomentCache>())
{
}

LinkEngine::~LinkEngine() = default;

const std::vector<SinrParts>&
LinkEngine::Evaluate(const Transmission& transmission, const GainTable& gains, uint32_t antennas)
{
    Run(&transmission, &transmission + 1, gains, antennas, true);
    return m_parts;
}

const std::vector<SinrParts>&
LinkEngine::EvaluateAll(const std::vector<Transmission>& transmissions,
                        const GainTable& gains,
                        uint32_t antennas)
{
    DigestAll(transmissions, gains, antennas, true);
    return m_parts;
}

SinrDigest
LinkEngine::DigestAll(const std::vector<Transmission>& transmissions,
                      const GainTable& gains,
                      uint32_t antennas,
                      bool withParts)
{
    Run(transmissions.data(),
        transmissions.data() + transmissions.size(),
        gains,
        antennas,
        withParts);
    return {m_sinrs.data(), m_sums.data(), withParts ? m_parts.data() : nullptr};
}

bool
LinkEngine::DoDigest(const Job&, const GainTable&, uint32_t, const SinrDigest&)
{
    return false;
}

void
LinkEngine::Run(const Transmission* first,
                const Transmission* end,
                const GainTable& gains,
                uint32_t antennas,
                bool withParts)
{
    constexpr size_t mostParts = 100000000;

    if (antennas == 0)
    {
        Refuse("a site cannot have 0 antennas; use at least 1");
    }
    const size_t jobs = end - first;
    m_jobs.resize(std::max(m_jobs.size(), jobs));
    size_t count = 0;
    size_t streams = 0;
    for (auto job = m_jobs.begin(); first != end; ++first, ++job)
    {
        job->transmission = first;
        job->users.clear();
        ForEachServed(*first,
                      [job](const ServedUser& served) { job->users.push_back(served.user); });
        count += job->users.size() * first->blocks;
        streams += job->users.size();
    }
    if (count > mostParts)
    {
        Refuse("the SINRs of one call would need more than 4 GB; evaluate fewer blocks at once");
    }
    m_parts.resize(count);
    m_sinrs.resize(count + VECTOR_WIDTH);
    m_sums.resize(streams);
    m_current.clear();
    m_digests.clear();
    SinrDigest next{m_sinrs.data(), m_sums.data(), m_parts.data()};
    for (size_t index = 0; index < jobs; ++index)
    {
        Job& job = m_jobs[index];
        job.parts = next.parts;
        if (!DoDigest(job,
                      gains,
                      antennas,
                      {next.sinrs, next.sums, withParts ? next.parts : nullptr}))
        {
            m_current.push_back(&job);
            m_digests.push_back(next);
        }
        const size_t size = job.users.size() * job.transmission->blocks;
        next = {next.sinrs + size, next.sums + job.users.size(), next.parts + size};
    }
    if (!m_current.empty())
    {
        DoEvaluate(m_current, gains, antennas);
    }
    for (size_t index = 0; index < m_current.size(); ++index)
    {
        SumUp(m_current[index]->users, m_current[index]->transmission->blocks, m_digests[index]);
    }
}

const std::vector<SinrParts>&
LinkEngine::Predict(const Transmission& transmission, const GainTable& gains, uint32_t antennas)
{
    LinkSampler* sampler = GetSampler(gains, antennas, transmission.IsCellFree());
    if (sampler == nullptr && transmission.IsCellFree())
    {
        Refuse(GetInstanceTypeId().GetName(),
               " cannot predict cell-free blocks; use one of the module's engines");
    }
    return sampler != nullptr ? sampler->Predict(transmission)
                              : m_moments->Find(transmission, gains, antennas).means;
}

LinkSampler*
LinkEngine::GetSampler(const GainTable& /* gains */, uint32_t /* antennas */, bool /* cellFree */)
{
    return nullptr;
}

void
LinkEngine::NoteIdleSettings(bool singleUser, bool multiUser) const
{
    if (!singleUser)
    {
        NoteIdlePart(*this, "SingleUserPrecoder", "no scheme in use has J = 0");
    }
    if (!multiUser)
    {
        NoteIdlePart(*this, "Precoder", "every scheme in use has J = 0");
    }
    PointerValue part;
    const Ptr<Object> fading = GetAttributeFailSafe("Fading", part) ? part.GetObject() : nullptr;
    if (BooleanValue local;
        fading && fading->GetAttributeFailSafe("LocalScattering", local) && !local.Get())
    {
        NoteIdle(*fading, {"AzimuthSpread", "ElevationSpread"}, "LocalScattering is off");
    }
    if (UintegerValue rows; fading && fading->GetAttributeFailSafe("Rows", rows) && rows.Get() == 1)
    {
        NoteIdle(*fading, {"ElevationSpread"}, "the array has one row");
    }
}

int64_t
LinkEngine::AssignStreams(int64_t stream)
{
    return DoAssignStreams(stream);
}

void
LinkEngine::NotifyFallback(const ClusterTransmission& cluster) const
{
    m_fallbackTrace(cluster);
}

} // namespace ns3::netmimo
