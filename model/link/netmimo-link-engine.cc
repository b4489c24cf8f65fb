// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-link-engine.h"

#include "ns3/netmimo-config-error.h"

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(LinkEngine);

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

const std::vector<SinrParts>&
LinkEngine::Evaluate(const Transmission& transmission, const GainTable& gains, uint32_t antennas)
{
    if (antennas == 0)
    {
        Refuse("a site cannot have 0 antennas; use at least 1");
    }
    m_parts.clear();
    for (const auto& cluster : transmission.clusters)
    {
        for (const auto& served : cluster.served)
        {
            m_parts.emplace_back().user = served.user;
        }
    }
    DoEvaluate(transmission, gains, antennas, m_parts);
    return m_parts;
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
