// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_BLOCK_EVALUATOR_H
#define NETMIMO_BLOCK_EVALUATOR_H

#include "../cell-free/netmimo-cell-free-precoder.h"

#include <functional>

namespace ns3::netmimo
{

/// Simulates blocks in full: training, precoding, and every beam at every user.
class BlockEvaluator
{
  public:
    /// Hears of each cluster, by its index, once it has precoded.
    using Observer =
        std::function<void(size_t cluster, Precoder::Outcome outcome, const MatrixView& beams)>;

    /// The precoders, for J >= 1 and for J = 0, must outlive this.
    BlockEvaluator(Precoder& multiUser, Precoder& singleUser, Estimation estimation);

    /// Take the transmission of the next blocks. \throws as AirInterface::Load()
    void Load(const Transmission& transmission, ChannelStore& store);

    /**
     * Simulate a run of blocks.
     * \param blocks how many
     * \param start has the air interface start the block of this number, alike in every call
     * \param observer may be empty
     * \param finish takes that number and the block's powers, by served user
     * \param detailed to keep what GetDetails() gives
     */
    template <typename Start, typename Finish>
    void Run(uint32_t blocks,
             Start start,
             const Observer& observer,
             Finish finish,
             bool detailed = false)
    {
        if (m_transmission->IsCellFree())
        {
            m_cellFree.StartRun(blocks, detailed);
            for (uint32_t block = 0; block < blocks; ++block)
            {
                start(block);
                m_cellFree.Precode(block);
            }
            m_cellFree.FinishRun();
        }
        for (m_block = 0; m_block < blocks; ++m_block)
        {
            start(m_block);
            finish(m_block, Send(observer));
        }
    }

    /// \return those of a cluster's first beam on the current block of a detailed run
    CellFreePrecoder::Details GetDetails(const ClusterTransmission& cluster) const;

    /// \return the powers that the sites expect on a block, from its sounding and the mean gains
    /// alone. Manual: "Sounding"
    const std::vector<SinrParts>& Expect(uint32_t block);

    AirInterface air; //!< Starts each block

  private:
    /// Finish the block that the air interface has started. \return its powers
    const std::vector<SinrParts>& Send(const Observer& observer);

    /// Have a cluster make its beams. \return how they came about
    Precoder::Outcome Precode(const ClusterTransmission& cluster);

    /// Add what the estimates say of a cluster's own streams, of which the first has this index.
    void ExpectOwn(const ClusterTransmission& cluster, size_t first, double ageSeconds);

    Precoder& m_multiUser;                       //!< As given
    Precoder& m_singleUser;                      //!< As given
    ClusterController m_controller;              //!< Estimates and precodes
    CellFreePrecoder m_cellFree;                 //!< Precodes in its place
    uint32_t m_block{0};                         //!< Of the run
    const Transmission* m_transmission{nullptr}; //!< As loaded
    std::vector<SinrParts> m_parts;              //!< Of the latest block
    std::vector<Covariance> m_outerProducts;     //!< Scratch: v v^H, by site and then by beam
};

} // namespace ns3::netmimo

#endif // NETMIMO_BLOCK_EVALUATOR_H
