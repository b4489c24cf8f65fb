// SPDX-License-Identifier: GPL-2.0-only

#include "../netmimo-attributes.h"
#include "netmimo-cluster-controller.h"
#include "netmimo-link-engine.h"

#include "ns3/pointer.h"
#include "ns3/string.h"

namespace ns3::netmimo
{

/**
 * Draws every channel vector of a block, trains and precodes on them, and measures every beam at
 * every user through the true channel. Chosen by its TypeId.
 */
class ExactLinkEngine : public LinkEngine
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

  private:
    void DoEvaluate(const Transmission& transmission,
                    const GainTable& gains,
                    uint32_t antennas,
                    std::vector<SinrParts>& parts) override;
    int64_t DoAssignStreams(int64_t stream) override;
    void DoDispose() override;

    Ptr<FadingModel> m_fading;          //!< Fading
    Ptr<Precoder> m_precoder;           //!< Precoder
    Ptr<Precoder> m_singleUserPrecoder; //!< SingleUserPrecoder
    AirInterface m_air;                 //!< The current block
    ClusterController m_controller;     //!< Acts for each cluster in turn
};

NS_OBJECT_ENSURE_REGISTERED(ExactLinkEngine);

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
                          MakePointerAccessor(&ExactLinkEngine::m_fading),
                          MakePointerChecker<FadingModel>())
            .AddAttribute("Precoder",
                          "The precoder of schemes with J >= 1.",
                          AT_CREATION,
                          StringValue("ns3::netmimo::ZeroForcingPrecoder"),
                          MakePointerAccessor(&ExactLinkEngine::m_precoder),
                          MakePointerChecker<Precoder>())
            .AddAttribute("SingleUserPrecoder",
                          "The precoder of schemes with J = 0.",
                          AT_CREATION,
                          StringValue("ns3::netmimo::ConjugatePrecoder"),
                          MakePointerAccessor(&ExactLinkEngine::m_singleUserPrecoder),
                          MakePointerChecker<Precoder>());
    return tid;
}

void
ExactLinkEngine::DoEvaluate(const Transmission& transmission,
                            const GainTable& gains,
                            uint32_t antennas,
                            std::vector<SinrParts>& parts)
{
    m_air.StartBlock(transmission, gains, antennas, Require(m_fading, "Fading"));
    for (const auto& cluster : transmission.clusters)
    {
        Precoder& precoder = cluster.beamforming == Beamforming::SINGLE_USER
                                 ? Require(m_singleUserPrecoder, "SingleUserPrecoder")
                                 : Require(m_precoder, "Precoder");
        if (m_controller.Precode(cluster, m_air, precoder) == Precoder::Outcome::FALLBACK)
        {
            NotifyFallback(cluster);
        }
        m_air.Couple(cluster, m_controller.GetBeams(), parts);
    }
}

int64_t
ExactLinkEngine::DoAssignStreams(int64_t stream)
{
    const int64_t used = m_air.AssignStreams(stream);
    return used + Require(m_fading, "Fading").AssignStreams(stream + used);
}

void
ExactLinkEngine::DoDispose()
{
    m_fading = nullptr;
    m_precoder = nullptr;
    m_singleUserPrecoder = nullptr;
    LinkEngine::DoDispose();
}

} // namespace ns3::netmimo
