// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LINK_ADAPTER_H
#define NETMIMO_LINK_ADAPTER_H

#include "ns3/netmimo-rate-model.h"
#include "ns3/netmimo-slot-scheduler.h"

namespace ns3::netmimo
{

/// What all links of one direction have in common.
struct LinkSettings
{
    Direction direction{};          //!< Of the links
    Ptr<const RateModel> model;     //!< The code
    uint32_t blockLength{0};        //!< L
    double targetBler{0};           //!< Of first attempts
    uint32_t maxRetransmissions{0}; //!< Attempts after the first
    Time feedbackDelay{};           //!< From an attempt's outcome until the sender knows it
    bool saturated{false};          //!< Filler takes what packets leave
};

/**
 * Sizes the transport blocks of one link.
 *
 * A real code does not see the true SINRs. It starts from a prediction for each block. The
 * receiver's late reports of what it measured remove the prediction's bias, and an outer loop on
 * the acknowledgements sets the margin that holds the target error rate. Manual: "Link adaptation".
 */
class LinkAdapter
{
  public:
    /// What the sender learns about the first attempt at a transport block.
    struct Report
    {
        double predictedDb; //!< GetLevelDb() of the prediction
        double measuredDb;  //!< GetLevelDb() of the true SINRs
        bool decoded;       //!< The acknowledgement
        bool couldBeFaster; //!< A higher margin would have chosen a faster format, and used it
        bool couldBeSlower; //!< A lower margin would have chosen a slower format
    };

    /// \return the mean SINR in dB of the symbols, over the range in which an MCS can respond
    static double GetLevelDb(const RateModel& model, const Allocation& blocks);

    /// What a grant can carry.
    struct Capacity
    {
        TransportFormat chosen; //!< The fastest format that is expected to meet the target
        double bits;            //!< Its payload or, if that would be all headers, a little more
    };

    /// \param settings must outlive the adapter \param user its index, or in LTE its RNTI
    /// \param cell in LTE, its id
    LinkAdapter(const LinkSettings& settings, uint32_t user, uint16_t cell = 0);

    /// Take in the reports that are due. \return the flow as far as this knows it: with the demand
    /// of this backlog and of what is due to these bearers, but without an age
    FlowState Describe(uint64_t backlogBytes, std::vector<BearerState> bearers = {});

    /// \return what a grant of this many blocks with these predicted SINRs can carry
    Capacity Choose(const Allocation& predicted, size_t blocks);

    /// Hear an attempt's outcome: the bits that it delivered and, after a first one, the report.
    void Hear(double decodedBits, const Report* report);

    const LinkSettings& settings; //!< Shared
    const uint32_t user;          //!< Whose link this is
    const std::string name;       //!< The same with its direction, for the logs

  private:
    /// \return the blocks that are expected to carry these bytes
    uint32_t CountBlocks(uint64_t bytes) const;

    /// Take in a report, once its delay has passed.
    void Learn(const Report& report);

    std::vector<std::pair<Time, Report>> m_pending; //!< Reports with the times when they are due
    std::optional<double> m_measuredDb;             //!< In the last that has come
    double m_meanRate{0};                           //!< In bits per second
    Time m_ratedAt;                                 //!< Until when that has decayed
    Time m_decayTime;                               //!< Over which it did so last
    double m_decay{1};                              //!< By this factor

    Allocation m_corrected; //!< Scratch
    double m_bitsPerBlock;  //!< What one block is expected to carry
    uint32_t m_reports{0};  //!< Up to the memory of the bias
    double m_biasDb{0};     //!< Measured less predicted, averaged
    double m_offsetDb{0};   //!< Of the outer loop
};

} // namespace ns3::netmimo

#endif // NETMIMO_LINK_ADAPTER_H
