// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-lte-link-loss.h"

#include "../netmimo-ns3-versions.h"
#include "../phy/netmimo-node-geometry.h"

#include "ns3/log.h"
#include "ns3/netmimo-config-error.h"
#include "ns3/trace-fading-loss-model.h"

#include <cmath>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoLteLinkLoss");
NS_OBJECT_ENSURE_REGISTERED(LteLinkLoss);

TypeId
LteLinkLoss::GetTypeId()
{
    static TypeId tid = TypeId("ns3::netmimo::LteLinkLoss")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("NetMimo");
    return tid;
}

LteLinkLoss::LteLinkLoss(Ptr<SpectrumChannel> channel, Ptr<const SpectrumModel> band)
    : m_flat(channel->GetPropagationLossModel()),
      m_spectral(channel->GetSpectrumPropagationLossModel()),
      m_band(band)
{
    if (DynamicCast<TraceFadingLossModel>(m_spectral))
    {
        if (!m_flat)
        {
            Refuse("the PathlossModel is a spectrum model hidden behind the FadingModel; drop the "
                   "FadingModel, as netmimo has its own, or use a PropagationLossModel");
        }
        m_spectral = nullptr;
    }
}

void
LteLinkLoss::AddEnd(const End& end)
{
    m_ends[end.mobility] = end;
}

double
LteLinkLoss::GetPathGainDb(const End& from, const End& to) const
{
    const Vector a = from.mobility->GetPosition();
    const Vector b = to.mobility->GetPosition();
    double db = GetAntennaGainDb(from.antenna, b - a) + GetAntennaGainDb(to.antenna, a - b);
    if (m_flat)
    {
        db += m_flat->CalcRxPower(0, from.mobility, to.mobility);
    }
    if (m_spectral)
    {
        const auto signal = Create<SpectrumSignalParameters>();
        signal->psd = Create<SpectrumValue>(m_band);
        *signal->psd = 1;
        const auto received = Propagate(*m_spectral, signal, from.mobility, to.mobility);
        db += 10 * std::log10(Sum(*received) / m_band->GetNumBands());
    }
    return db;
}

double
LteLinkLoss::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    // Studies often put a user on its eNB, where Friis loses nothing. No MCS needs over 20 dB.
    constexpr double mostDb = 110;

    const End& enb = m_ends.at(a);
    const End& user = m_ends.at(b);
    const double snrDb = txPowerDbm + enb.levelDbm + GetPathGainDb(enb, user) - user.levelDbm;
    if (snrDb > mostDb)
    {
        NS_LOG_WARN("a receiver saturates: " << snrDb << " dB count as " << mostDb);
        return mostDb;
    }
    return snrDb;
}

int64_t
LteLinkLoss::DoAssignStreams(int64_t /* stream */)
{
    return 0;
}

} // namespace ns3::netmimo
