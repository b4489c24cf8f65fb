// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LTE_SITE_H
#define NETMIMO_LTE_SITE_H

#include "netmimo-lte-carrier.h"
#include "netmimo-lte-scheduler.h"

#include "ns3/packet-burst.h"

namespace ns3::netmimo
{

/// One eNB: it hands transport blocks to the MAC, and radiates what the beams really draw.
class LteSite
{
  public:
    /// \param enb the device \param scheduler in its MAC \param carrier must outlive the site
    LteSite(Ptr<LteEnbNetDevice> enb, Ptr<LteScheduler> scheduler, const LteCarrier& carrier);
    ~LteSite();
    LteSite(const LteSite&) = delete;
    LteSite& operator=(const LteSite&) = delete;

    /// \return the device
    Ptr<LteEnbNetDevice> GetDevice() const;
    /// \return its scheduler
    LteScheduler& GetScheduler() const;
    /// \return it as the end of a link
    LteLinkLoss::End GetEnd() const;

    /**
     * Send one subframe.
     * \param airAt when the PHY will start it
     * \param powers by resource block group; 1 is the whole power spread over the whole band
     * \param blocks those for this eNB's own users; joint beams give it power without any
     */
    void Send(const Time& airAt,
              const std::vector<double>& powers,
              std::vector<Ptr<LteBlock>> blocks);

  private:
    /// A subframe that is on its way through the PHY's queue.
    struct Subframe
    {
        Time airAt;                        //!< When it starts
        Ptr<SpectrumValue> psd;            //!< Null once it is radiated
        std::vector<Ptr<LteBlock>> blocks; //!< For the eNB's own users
    };

    /// The PHY is about to send a data frame: check it, and set its spectrum.
    void StartFrame(Ptr<const PacketBurst> burst);
    /// Radiate the oldest subframe if the PHY had no frame for it, and forget it.
    void FinishSubframe();

    Ptr<LteEnbNetDevice> m_enb;       //!< The device
    Ptr<LteScheduler> m_scheduler;    //!< In its MAC
    Ptr<LteSpectrumPhy> m_phy;        //!< Of its downlink
    const LteCarrier& m_carrier;      //!< Shared
    std::deque<Subframe> m_subframes; //!< Oldest first
};

} // namespace ns3::netmimo

#endif // NETMIMO_LTE_SITE_H
