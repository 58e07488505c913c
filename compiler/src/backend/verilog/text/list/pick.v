        localparam DEPTH = 1 << ROW_BITS, JOB_BITS = ROW_BITS + TAG_BITS + GROUPS + 1;

        // The queue. Each job has a row of its own, so there is room for a job while there is for a row.
        BLOCK_RAM
        reg [JOB_BITS - 1:0] jobs [0:DEPTH - 1];
        reg [ROW_BITS - 1:0] tail, head;
        always @(posedge clk) begin
            jobs[tail] <= {this_row, this_tag, this_mask};
            if (this_valid) tail <= tail + 1'b1;
            if (rst) tail <= 0;
        end

        function [DIGIT_BITS - 1:0] digit_of(input [GROUPS - 1:0] one_hot);
            integer place;
            begin
                digit_of = 0;
                for (place = 0; place < GROUPS; place = place + 1)
                    digit_of = digit_of | {DIGIT_BITS{one_hot[place]}} & place[DIGIT_BITS - 1:0];
            end
        endfunction

        // At each clock the lowest bit of a job's mask is picked. With its last, the next job moves up.
        // A mask m is m & (m - 1) without its lowest bit.
        reg [JOB_BITS - 1:0] fetched, staged, next;
        reg [ROW_BITS - 1:0] job_row, picked_row;
        reg [TAG_BITS - 1:0] tag;
        reg [GROUPS:0] lowest, remaining;
        reg fetched_valid, staged_valid, next_valid, next_is_single, busy, finishing;
        reg [TAG_BITS + DIGIT_BITS - 1:0] picked_tag;
        reg picked_valid, picked_ends;
        wire [GROUPS:0] staged_rest = staged[GROUPS:0] & (staged[GROUPS:0] - 1'b1);
        wire [GROUPS:0] next_rest = next[GROUPS:0] & (next[GROUPS:0] - 1'b1);
        wire [GROUPS:0] remaining_rest = remaining & (remaining - 1'b1);
        wire moves_up = following_room & finishing;
        always @(posedge clk) if (moves_up) fetched <= jobs[head];
        always @(posedge clk) begin
            if (moves_up) begin
                if (head != tail) head <= head + 1'b1;
                {fetched_valid, staged_valid, next_valid, busy} <= {head != tail, fetched_valid, staged_valid, next_valid};
                {staged, next} <= {fetched, staged};
                next_is_single <= ~staged_valid | ~|staged_rest;
                {job_row, tag} <= next[JOB_BITS - 1:GROUPS + 1];
            end
            if (following_room) begin
                lowest <= finishing ? next[GROUPS:0] ^ next_rest : remaining ^ remaining_rest;
                remaining <= finishing ? next_rest : remaining_rest;
                finishing <= finishing ? next_is_single : ~|remaining_rest;
                picked_tag <= {tag, digit_of(lowest[GROUPS - 1:0])};
                {picked_valid, picked_ends, picked_row} <= {busy, lowest[GROUPS], job_row};
            end
            if (rst) {head, fetched_valid, staged_valid, next_valid, busy, picked_valid, next_is_single, finishing} <= 3;
        end

        // No row before the oldest is needed any more.
        reg [ROW_BITS - 1:0] oldest, fill;
        reg room;
        wire empty = head == tail & ~|{fetched_valid, staged_valid, next_valid, busy};
        always @(posedge clk) begin
            if (picked_valid) oldest <= picked_row;
            else if (empty) oldest <= this_row;
            fill <= this_row - oldest;
            room <= fill < DEPTH - MARGIN;
            if (rst) {oldest, fill, room} <= 1;
        end
        assign this_room = room;
