using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Postgres.Generated
{
    /// <inheritdoc />
    public partial class Imports : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropPrimaryKey(
                name: "pk_records",
                table: "records");

            migrationBuilder.AddColumn<bool>(
                name: "is_imported",
                table: "records",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "is_merged",
                table: "records",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "is_withdrawn",
                table: "records",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "natural_key",
                table: "records",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "keyed_batch",
                table: "ledger",
                type: "bigint",
                nullable: false,
                defaultValue: 0L);

            migrationBuilder.AddPrimaryKey(
                name: "pk_records",
                table: "records",
                columns: new[] { "id", "type", "revision", "content_hash", "batch" });

            migrationBuilder.CreateTable(
                name: "imports",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    run = table.Column<Guid>(type: "uuid", nullable: false),
                    position = table.Column<int>(type: "integer", nullable: false),
                    file = table.Column<string>(type: "text", nullable: false),
                    imported_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    undone_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    state = table.Column<int>(type: "integer", nullable: false),
                    @new = table.Column<long>(name: "new", type: "bigint", nullable: false),
                    changed = table.Column<long>(type: "bigint", nullable: false),
                    unchanged = table.Column<long>(type: "bigint", nullable: false),
                    rejected = table.Column<long>(type: "bigint", nullable: false),
                    is_of_one_kind = table.Column<bool>(type: "boolean", nullable: false),
                    mappings = table.Column<string>(type: "text", nullable: true),
                    parts = table.Column<int>(type: "integer", nullable: false),
                    last_receipt = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_imports", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "statements",
                columns: table => new
                {
                    record_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    type = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    digest = table.Column<long>(type: "bigint", nullable: false),
                    role = table.Column<int>(type: "integer", nullable: false),
                    revision = table.Column<int>(type: "integer", nullable: false),
                    alias = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    fields = table.Column<byte[]>(type: "bytea", nullable: false),
                    imports = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_statements", x => new { x.record_id, x.type, x.digest });
                });

            migrationBuilder.UpdateData(
                table: "ledger",
                keyColumn: "id",
                keyValue: 1,
                column: "keyed_batch",
                value: 0L);

            migrationBuilder.CreateIndex(
                name: "ix_records_natural_key",
                table: "records",
                column: "natural_key",
                filter: "natural_key IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_imports_run_position",
                table: "imports",
                columns: new[] { "run", "position" },
                unique: true);

            migrationBuilder.CreateIndex(
                name: "ix_statements_alias",
                table: "statements",
                column: "alias",
                filter: "alias IS NOT NULL");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "imports");

            migrationBuilder.DropTable(
                name: "statements");

            migrationBuilder.DropPrimaryKey(
                name: "pk_records",
                table: "records");

            migrationBuilder.DropIndex(
                name: "ix_records_natural_key",
                table: "records");

            migrationBuilder.DropColumn(
                name: "is_imported",
                table: "records");

            migrationBuilder.DropColumn(
                name: "is_merged",
                table: "records");

            migrationBuilder.DropColumn(
                name: "is_withdrawn",
                table: "records");

            migrationBuilder.DropColumn(
                name: "natural_key",
                table: "records");

            migrationBuilder.DropColumn(
                name: "keyed_batch",
                table: "ledger");

            migrationBuilder.AddPrimaryKey(
                name: "pk_records",
                table: "records",
                columns: new[] { "id", "type", "revision", "content_hash" });
        }
    }
}
